"""Frozen dataclasses to plain JSON values and back, led by their type annotations."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from tables.messages import Message

Convert = Callable[[Any], Any]


def encode(kind: Any, value: Any) -> Any:
    return _converters(kind)[0](value)


def decode(kind: Any, data: Any) -> Any:
    return _converters(kind)[1](data)


def _exact_text(value: Decimal | int) -> str:
    """One spelling for equal amounts, so that they hash alike.

    >>> _exact_text(Decimal("1200.50")), _exact_text(Decimal("12E+2"))
    ('1200.5', '1200')
    """
    text = f"{Decimal(str(value)):f}" if value else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _plain_float(value: float) -> float:
    return float(value) + 0.0  # turns -0.0 into 0.0


@cache
def _converters(kind: Any) -> tuple[Convert, Convert]:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:  # a published figure: a JSON number, annotated with its last digit
        return _plain_float, lambda data: Decimal(str(data)).quantize(arguments[1])
    if origin in (Union, UnionType):
        write, read = _converters(next(option for option in arguments if option is not NoneType))
        return (
            lambda value: None if value is None else write(value),
            lambda data: None if data is None else read(data),
        )
    if origin is tuple:
        write, read = _converters(arguments[0])
        return lambda value: list(map(write, value)), lambda data: tuple(map(read, data))
    if origin is Mapping:
        write, read = _converters(arguments[1])
        return (
            lambda value: {key: write(item) for key, item in value.items()},
            lambda data: {key: read(item) for key, item in data.items()},
        )
    if kind is Decimal:
        return _exact_text, lambda data: Decimal(str(data))
    if kind is float:
        return _plain_float, float
    if kind in (int, bool):
        return kind, kind
    if is_dataclass(kind):
        return _record_converters(kind)
    return str, str


def _record_converters(kind: Any) -> tuple[Convert, Convert]:
    if kind is Message:
        return kind.to_json, kind.from_json
    hints = get_type_hints(kind, include_extras=True)
    parts = [(field.name, *_converters(hints[field.name])) for field in fields(kind)]
    return (
        lambda value: {name: write(getattr(value, name)) for name, write, _ in parts},
        lambda data: kind(**{name: read(data[name]) for name, _, read in parts if name in data}),
    )
