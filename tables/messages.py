"""Text for people, kept as a template and its values so that the portal can translate it later."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


def gettext_noop(template: str) -> str:
    """Mark a template for the translation catalogue without translating it."""
    return template


@dataclass(frozen=True)
class Message:
    """An English template with `%(name)s` placeholders. A value may itself be a message.

    >>> str(Message("Node %(node)s is not in the network.", {"node": "1101"}))
    'Node 1101 is not in the network.'
    """

    template: str
    values: Mapping[str, "str | int | Message"] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str) -> str:
        values = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return translate(self.template) % values

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        values = {
            name: value.to_json() if isinstance(value, Message) else value
            for name, value in self.values.items()
        }
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Message":
        values = {
            name: cls.from_json(value) if isinstance(value, Mapping) else value
            for name, value in data["values"].items()
        }
        return cls(data["template"], values)
