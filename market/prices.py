"""The history of ex-ante prices (3.4.1) and its projection (Anexo 2)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock
from market.access import require
from market.calendar import add_months, month_key
from market.errors import RuleError
from market.models import STAFF, MonthlyPrice, User
from market.models.reference import PRICE_PLACES
from market.numbering import next_number
from market.validation import check_fields, stated_reason
from market.wording import message
from solver.price_history import read_prices
from solver.price_projection import HISTORY_MONTHS, Forecast, hours_in, project_prices
from solver.price_projection import MonthlyPrice as MonthlyMean
from tables import Source

MAX_REFUSALS_LISTED = 20


@dataclass(frozen=True)
class NodeProjection:
    """`history` is the 36 months used. `filled` ones had no price; `partial` ones lack some hours."""

    prices: dict[date, Decimal]
    history: dict[date, Decimal]
    filled: tuple[date, ...]
    partial: tuple[date, ...]
    history_start: date
    history_end: date
    forecasts: tuple[Forecast, ...]


@dataclass(frozen=True)
class Stored:
    added: int
    replaced: int
    unchanged: int


def projection(
    *, nodes: Iterable[str], months: Iterable[date], history_end: date
) -> dict[str, NodeProjection]:
    """Project `months` from the three years up to `history_end`, or up to the last month held before it.

    All nodes share those three years, whichever are asked for. One with no price in them is left out.
    """
    end = MonthlyPrice.objects.filter(month__lte=history_end).aggregate(last=Max("month"))["last"]
    if end is None:
        return {}
    start, months = add_months(end, 1 - HISTORY_MONTHS), [month.replace(day=1) for month in months]
    held = defaultdict(list)
    for row in MonthlyPrice.objects.filter(node__in=set(nodes), month__range=(start, end)):
        held[row.node].append(row)
    return {node: _project(rows, months, start, end) for node, rows in held.items()}


def _project(rows: list[MonthlyPrice], months: list[date], start: date, end: date) -> NodeProjection:
    means = [MonthlyMean(row.node, row.month, row.price) for row in rows]
    forecasts = project_prices(means, last_month=end, months=months)
    # Even one month's forecast rests on all 36, and only a whole year's forecasts show them all.
    year = project_prices(means, last_month=end)
    history = sorted((seen for forecast in year for seen in forecast.history), key=lambda seen: seen.month)
    return NodeProjection(
        prices={forecast.month: forecast.price for forecast in forecasts},
        history={seen.month: seen.price for seen in history},
        filled=tuple(seen.month for seen in history if seen.filled),
        partial=tuple(row.month for row in rows if not row.is_whole),
        history_start=start,
        history_end=end,
        forecasts=tuple(forecasts),
    )


def import_prices(*, actor: User, source: Source, replace: bool = False) -> Stored:
    """Store a monthly or hourly table, all or nothing."""
    require(actor, *STAFF)
    means, today = read_prices(source), clock.today()
    _refuse([fault for mean in means if (fault := _too_early(mean, today))])
    return store_means(actor=actor, means=means, replace=replace)


@transaction.atomic
def store_means(*, actor: User | None, means: Iterable[MonthlyMean], replace: bool = False) -> Stored:
    """Store monthly means, all or nothing. A mean with no `hours` is of its whole month.

    A whole month replaces a part of it. A part never replaces a whole. Any other change needs `replace`.
    """
    if actor:
        require(actor, *STAFF)
    means = list(means)
    rows = _distinct_rows(means)
    _lock_history()
    months = {row.month for row in rows}
    held = {(row.node, row.month): row for row in MonthlyPrice.objects.filter(month__in=months)}
    added, replaced, refusals = [], [], []
    for mean, row in zip(means, rows, strict=True):
        old = held.get((row.node, row.month))
        if old is None:
            added.append(row)
        # The same price with no hours changes nothing, so an exported partial month stays partial.
        elif old.price != row.price or mean.hours not in (None, old.hours):
            replaced.append(row)
            if refusal := _conflict(old, row, replace=replace):
                refusals.append(refusal)
    _refuse(refusals)
    stored = Stored(len(added), len(replaced), len(rows) - len(added) - len(replaced))
    if changed := added + replaced:
        MonthlyPrice.objects.bulk_create(
            changed,
            batch_size=2000,
            update_conflicts=True,
            unique_fields=["node", "month"],
            update_fields=["price", "hours"],
        )
        text = gettext_noop("Prices of %(first)s to %(last)s were stored: %(new)s new, %(changed)s replaced.")
        span = {"first": month_key(min(months)), "last": month_key(max(months))}
        audit.record(
            actor=actor,
            action="prices.stored",
            subject=changed[0],
            summary=message(text, **span, new=stored.added, changed=stored.replaced),
            details={"before": {str(row): held[row.node, row.month].price for row in replaced}},
        )
    return stored


@transaction.atomic
def correct_price(*, actor: User, node: str, month: date, price: Decimal | None, reason: str) -> None:
    """Set a node's mean for a whole month or, with no `price`, remove it."""
    require(actor, *STAFF)
    reason, node, month = stated_reason(reason), node.strip(), month.replace(day=1)
    _lock_history()
    held = MonthlyPrice.objects.filter(node=node, month=month)
    old = held.first()
    if price is not None:
        mean = MonthlyMean(node, month, price)
        if fault := _too_early(mean, clock.today()):
            raise RuleError({"month": fault})
        row = _row(mean)
        row.pk = old.pk if old else None
        row.save()
        text = gettext_noop("The price of node %(node)s in %(month)s was set to %(price)s. Reason: %(why)s")
    elif old:
        row = old
        held.delete()
        text = gettext_noop("The price of node %(node)s in %(month)s was removed. Reason: %(why)s")
    else:
        raise RuleError({"price": _("There is no price to remove for that node and month.")})
    audit.record(
        actor=actor,
        action="prices.corrected",
        subject=row,
        summary=message(text, node=node, month=month_key(month), price=price, why=reason),
        details={"before": old.price if old else None, "after": price},
    )


def _lock_history() -> None:
    # Rows that do not exist yet cannot be locked, so writers take turns on a counter.
    next_number("price history")


def _distinct_rows(means: Iterable[MonthlyMean]) -> list[MonthlyPrice]:
    rows: dict[tuple[str, date], MonthlyPrice] = {}
    for mean in means:
        try:
            row = _row(mean)
        except RuleError as error:
            raise RuleError([_placed(mean, cause) for cause in error.messages]) from None
        if rows.setdefault((row.node, row.month), row) is not row:
            raise RuleError(_placed(mean, _("It is given twice.")))
    return list(rows.values())


def _row(mean: MonthlyMean) -> MonthlyPrice:
    whole = hours_in(mean.month)
    hours = whole if mean.hours is None else mean.hours
    if not 1 <= hours <= whole:
        raise RuleError(_("The hours must be from 1 to %(whole)s.") % {"whole": whole})
    price = mean.price.quantize(Decimal(1).scaleb(-PRICE_PLACES), ROUND_HALF_UP)
    row = MonthlyPrice(node=mean.node, month=mean.month.replace(day=1), price=price, hours=hours)
    check_fields(row)
    return row


def _too_early(mean: MonthlyMean, today: date) -> str | None:
    """The predispatch is a day ahead, so prices exist up to the end of tomorrow."""
    known_hours = 24 * ((today - mean.month).days + 2)
    if (mean.hours or hours_in(mean.month)) > known_hours:
        return _placed(mean, _("The month is not over, so these prices cannot be known yet."))
    return None


def _conflict(old: MonthlyPrice, new: MonthlyPrice, *, replace: bool) -> str | None:
    if old.is_whole and not new.is_whole:
        cause = _("The whole month is held, and a part of it (%(hours)s hours) cannot replace it.")
        return _placed(new, cause % {"hours": new.hours})
    if replace or (new.is_whole and not old.is_whole):
        return None
    cause = _("%(old)s is held, and the new price is %(new)s. To change it, choose to replace prices held.")
    return _placed(new, cause % {"old": f"{old.price.normalize():f}", "new": f"{new.price.normalize():f}"})


def _placed(mean: MonthlyMean | MonthlyPrice, cause: str) -> str:
    place = {"node": mean.node, "month": month_key(mean.month)}
    return _("Node %(node)s, %(month)s: %(cause)s") % {**place, "cause": cause}


def _refuse(refusals: list[str]) -> None:
    listed = refusals[:MAX_REFUSALS_LISTED]
    if more := len(refusals) - len(listed):
        listed.append(_("Further problems, not listed: %(count)s.") % {"count": more})
    if listed:
        raise RuleError(listed)
