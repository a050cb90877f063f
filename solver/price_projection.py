"""The moving-averages forecast of nodal prices (Anexo 2) and the minimum price that follows from it (3.4.2).

A month is the `date` of its first day. Prices are US$/MWh.
"""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import pairwise

CENT = Decimal("0.01")
PERIODS = 3
HISTORY_MONTHS = 12 * PERIODS


@dataclass(frozen=True)
class MonthlyPrice:
    """A node's mean price. `hours` is how many hourly prices lie behind it, if it was made from them."""

    node: str
    month: date
    price: Decimal
    hours: int | None = None


@dataclass(frozen=True)
class Observation:
    """A month of history. A filled one is `copied_from` another month, or else is the node's mean."""

    month: date
    price: Decimal
    filled: bool = False
    copied_from: date | None = None


@dataclass(frozen=True)
class Forecast:
    """`price` is `last_period_sum × seasonal × (1 + trend)`, to the cent: SP, R and T of equation (3)."""

    node: str
    month: date
    price: Decimal
    last_period_sum: Decimal
    seasonal: Decimal
    trend: Decimal
    history: tuple[Observation, ...]  # this calendar month in each period, oldest first

    @property
    def filled(self) -> bool:
        return any(observation.filled for observation in self.history)


def project_prices(
    history: Iterable[MonthlyPrice], *, last_month: date | None = None, months: Sequence[date] | None = None
) -> list[Forecast]:
    """Forecast each node from the 36 months that end with `last_month`, by default the latest given.

    `months` are the next twelve by default. A later one takes the forecast of the same calendar month. A node
    with no price in the 36 months has no forecast.
    """
    history = list(history)
    if not history:
        return []
    last_month = (last_month or max(price.month for price in history)).replace(day=1)
    if months is None:
        months = [add_months(last_month, ahead) for ahead in range(1, 13)]
    if any(month.replace(day=1) <= last_month for month in months):
        raise ValueError(f"Only months after {last_month:%Y-%m} can be forecast.")
    window = [add_months(last_month, -back) for back in reversed(range(HISTORY_MONTHS))]
    known: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for price in history:
        if window[0] <= price.month <= last_month:
            known[price.node][price.month] = price.price
    forecasts = []
    for node in sorted(known):
        series = _fill(known[node], window)
        forecasts += [_forecast(node, month, series) for month in months]
    return forecasts


def minimum_price(
    *, mw: Decimal, injection_prices: Mapping[date, Decimal], withdrawal_prices: Mapping[date, Decimal]
) -> Decimal:
    """The least that a DF may offer (3.4.2), given the forecast at each end for each month of the right.

    >>> january, february = date(2027, 1, 1), date(2027, 2, 1)
    >>> minimum_price(
    ...     mw=Decimal(10),
    ...     injection_prices={january: Decimal(80), february: Decimal(90)},
    ...     withdrawal_prices={january: Decimal("82.50"), february: Decimal(85)},
    ... )  # 10 × 2.50 × 744 hours, and nothing for February
    Decimal('18600.00')
    """
    if injection_prices.keys() != withdrawal_prices.keys():
        raise ValueError("Both nodes need a price for each month.")
    total = Decimal(0)
    for month, price in injection_prices.items():
        total += max(Decimal(0), mw * (withdrawal_prices[month] - price)) * hours_in(month)
    return total.quantize(CENT, ROUND_HALF_UP)


def hours_in(month: date) -> int:
    return 24 * monthrange(month.year, month.month)[1]


def add_months(month: date, count: int) -> date:
    year, index = divmod(12 * month.year + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def _fill(known: Mapping[date, Decimal], window: Sequence[date]) -> list[Observation]:
    """A missing month copies the same month of the nearest period (the later, if two are as near)."""
    mean = sum(known.values(), Decimal(0)) / len(known)
    series = []
    for month in window:
        if month in known:
            series.append(Observation(month, known[month]))
        elif same_month := [other for other in known if other.month == month.month]:
            _, _, source = min((abs(other.year - month.year), -other.year, other) for other in same_month)
            series.append(Observation(month, known[source], filled=True, copied_from=source))
        else:
            series.append(Observation(month, mean, filled=True))
    return series


def _forecast(node: str, month: date, series: Sequence[Observation]) -> Forecast:
    history = tuple(observation for observation in series if observation.month.month == month.month)
    last_period_sum = _total(series[-12:])
    # Equation (1). Prices that add up to zero show no season.
    seasonal = _total(history) / _total(series) if _total(series) else 1 / Decimal(12)
    # Equation (2), without any step from a zero price.
    steps = [(new.price - old.price) / old.price for old, new in pairwise(history) if old.price]
    trend = sum(steps, Decimal(0)) / max(len(steps), 1)
    price = _to_cent(last_period_sum * seasonal * (1 + trend))
    return Forecast(node, month, price, last_period_sum, seasonal, trend, history)


def _total(observations: Iterable[Observation]) -> Decimal:
    return sum((observation.price for observation in observations), Decimal(0))


def _to_cent(price: Decimal) -> Decimal:
    # R is a rounded quotient: without the first step, an exact half cent could come out as 0.004999….
    return Decimal(f"{price:.12f}").quantize(CENT, ROUND_HALF_UP, Context(prec=60)) + 0
