"""What a month's result must draw attention to."""

from collections.abc import Iterable, Iterator

import numpy as np

from solver.model import MonthModel
from solver.monitored import State
from solver.optimality import Assessment
from solver.result import Award, MonthWarning, WarningCode
from tables.messages import Message, gettext_noop

# Existing rights were published to 0.001 MW, which leaves smaller remainders that mean nothing.
NOTABLE_MW = 0.005


def month_warnings(model: MonthModel, found: Assessment, awards: Iterable[Award]) -> tuple[MonthWarning, ...]:
    return (
        *_exceeded_limits(model),
        *_loss_shortfalls(model),
        *_excess_losses(found),
        *_splits(model),
        *_capped_payments(awards),
    )


def split_reason(state: State) -> Message:
    if state.contingency is None:
        return Message(gettext_noop("No line in service joins its two nodes this month."))
    text = gettext_noop("Contingency %(contingency)s leaves its two nodes in different islands.")
    return Message(text, {"contingency": state.contingency})


def _mw(value: float) -> str:
    return f"{value:,.3f}"


def _exceeded_limits(model: MonthModel) -> Iterator[MonthWarning]:
    nothing_on_offer = gettext_noop(
        "%(constraint)s. Existing firm rights use %(use)s MW of a limit of %(limit)s MW, "
        "so none of it is on offer."
    )
    raised = gettext_noop(
        "%(constraint)s. Existing rights alone exceed the limit of %(limit)s MW, "
        "so it was raised to %(use)s MW."
    )
    warnings: dict[str, tuple[WarningCode, str]] = {
        "4": ("firm_capacity_exceeded", nothing_on_offer),
        "4.1": ("area_limit_exceeded", nothing_on_offer),
        "8": ("limit_raised", raised),
    }
    for row in np.flatnonzero(model.existing_use - model.stated_limits >= NOTABLE_MW).tolist():
        constraint = model.constraint(row)
        code, text = warnings[constraint.equation]
        use, limit = _mw(model.existing_use[row]), _mw(model.stated_limits[row])
        yield MonthWarning(code, Message(text, {"constraint": constraint.label, "use": use, "limit": limit}))


def _loss_shortfalls(model: MonthModel) -> Iterator[MonthWarning]:
    text = gettext_noop(
        "Existing rights cause %(mw)s MW more losses than they inject. "
        "Reference node %(node)s carries the shortfall."
    )
    for node, shortfall in zip(model.loss_references, model.existing.shortfalls, strict=True):
        if shortfall >= NOTABLE_MW:
            yield MonthWarning("loss_shortfall", Message(text, {"mw": _mw(shortfall), "node": node}))


def _excess_losses(found: Assessment) -> Iterator[MonthWarning]:
    text = gettext_noop(
        "The model books %(mw)s MW more losses than its flows cause, "
        "to absorb a surplus of existing loss injections or to relieve a line."
    )
    if found.excess_losses >= NOTABLE_MW:
        yield MonthWarning("excess_losses", Message(text, {"mw": _mw(found.excess_losses)}))


def _splits(model: MonthModel) -> Iterator[MonthWarning]:
    for bid, state in model.split_bids.items():
        text = gettext_noop("Bid %(bid)s gets nothing. %(reason)s")
        yield MonthWarning("bid_across_split", Message(text, {"bid": bid, "reason": split_reason(state)}))
    for right, state in model.split_rights.items():
        text = gettext_noop(
            "Existing right %(right)s cannot be sold, and uses no capacity while its nodes are apart. "
            "%(reason)s"
        )
        yield MonthWarning(
            "right_across_split", Message(text, {"right": right, "reason": split_reason(state)})
        )


def _capped_payments(awards: Iterable[Award]) -> Iterator[MonthWarning]:
    text = gettext_noop(
        "Bid %(bid)s pays US$ %(payment)s, what it offered for the MW awarded. "
        "The formula gives US$ %(uncapped)s."
    )
    for award in awards:
        if (uncapped := award.explanation.uncapped_payment_usd) is not None:
            values = {"bid": award.bid, "payment": f"{award.payment_usd:,}", "uncapped": f"{uncapped:,}"}
            yield MonthWarning("payment_capped", Message(text, values))
