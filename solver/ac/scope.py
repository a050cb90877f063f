"""What a verification covered, what it did not, and what it assumed, in words."""

from collections.abc import Iterator, Sequence

from solver.ac.checks import MIN_VOLTAGE_PU, Checks, Study
from solver.case import Right
from tables.messages import Message, gettext_noop


def checked(study: Study, checks: Checks) -> Iterator[Message]:
    if len(checks.unsolved) == len(study.grid.references):
        return
    counts = {
        name: sum(row.ac_mw is not None for row in rows)
        for name, rows in (("lines", checks.lines), ("groups", checks.groups))
    }
    yield Message(
        gettext_noop("Active power against its limit (D6.2 a). Lines: %(lines)s. Line groups: %(groups)s."),
        counts,
    )
    if firm := sum(row.injection_voltage_pu is not None for row in checks.deliveries):
        if study.has_ac_data:
            template = gettext_noop(
                "Delivery in full, with at least %(least)s p.u. at both ends (D6.2 b). "
                "Firm rights: %(count)s."
            )
        else:
            template = gettext_noop(
                "Delivery in full, as far as active power and angles go (D6.2 b). Firm rights: %(count)s."
            )
        yield Message(template, {"count": firm, "least": str(MIN_VOLTAGE_PU)})
    if study.case.settings.max_loss_percent:
        if study.has_ac_data:
            template = gettext_noop("AC losses against the loss injections of all rights (D6.2 c).")
        else:
            template = gettext_noop(
                "AC losses against the loss injections of all rights (D6.2 c). As voltages are assumed, "
                "a shortfall counts only if it would remain at 1.05 p.u."
            )
        yield Message(template)


def not_checked(study: Study, checks: Checks, rights: Sequence[Right]) -> Iterator[Message]:
    for reference in checks.unsolved:
        template = gettext_noop(
            "Limits, delivery and losses in the island of node %(node)s: its AC load flow did not converge. "
            "Only its DC flows are shown."
        )
        yield Message(template, {"node": reference})
    if not study.has_ac_data:
        yield Message(
            gettext_noop(
                "Voltages, reactive power, the losses it causes, and the effect of taps and line charging: "
                "the network has no AC data."
            )
        )
    if not study.case.settings.max_loss_percent:
        yield Message(
            gettext_noop(
                "Supply of losses (D6.2 c): the auction is lossless, so no right injects any. "
                "The reference node supplies the AC losses shown."
            )
        )
    if split := [right.right for right in rights if not study.grid.joins(right)]:
        template = gettext_noop("The flows of rights whose nodes are in different islands: %(rights)s.")
        yield Message(template, {"rights": ", ".join(split)})
    if study.grid.idle_line_count:
        template = gettext_noop("Lines in islands where no right flows: %(count)s.")
        yield Message(template, {"count": study.grid.idle_line_count})
    if study.case.contingencies:
        yield Message(gettext_noop("Contingencies: only the month's own network was solved."))
    yield Message(gettext_noop("Apparent power, overvoltage and stability: limits are compared in MW only."))


def assumptions(study: Study) -> Iterator[Message]:
    yield Message(
        gettext_noop(
            "As in the auction, the rights are the only active power on the network. "
            "They flow all at once, firm and financial, at unity power factor."
        )
    )
    if study.has_ac_data:
        yield Message(
            gettext_noop(
                "The file's loads and dispatch are removed. Its switched capacitors are off and its "
                "switched reactors on. Its generators hold their voltages within their reactive limits. "
                "Taps and fixed shunts stay as in the file."
            )
        )
    else:
        yield Message(gettext_noop("Every node is held at 1.0 p.u., with unlimited reactive power."))
    for reference in study.grid.references:
        template = gettext_noop("Node %(node)s takes up the difference between losses and loss injections.")
        yield Message(template, {"node": reference})
        if reference in study.grid.islands_without_generators:
            template = gettext_noop(
                "The island of node %(node)s has no generator, so that node is held at 1.0 p.u."
            )
            yield Message(template, {"node": reference})
        if reference not in study.before.losses_mw and reference in study.empty.losses_mw:
            template = gettext_noop(
                "In the island of node %(node)s the flow of the existing rights alone did not converge, "
                "so every excess is put down to the new awards."
            )
            yield Message(template, {"node": reference})
