"""A run's results as a workbook, in the reader's language."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from auctions import ac_checks
from auctions.directions import by_direction
from auctions.models import Run
from auctions.results import case_of, cuts_of, result_of
from market.wording import translated
from tables import Sheet, write_workbook

USD, MW = "#,##0.00", "#,##0.000"


def results_workbook(run: Run) -> bytes:
    case, result = case_of(run), result_of(run)
    name = f"{run.auction} · " + _("Run %(number)s") % {"number": run.number}
    if run.pk != run.auction.published_run_id:
        name += " · " + (_("Superseded") if run.published_at else _("Not published"))

    def sheet(label: str, columns: dict[str, str], rows: Iterable[Sequence[Any]]) -> Sheet:
        formats = {header: style for header, style in columns.items() if style}
        return Sheet(
            label, list(columns), rows, title=(name, f"SHA-256 {run.result_sha256}"), formats=formats
        )

    tables, month, unique = by_direction(case, result), {_("Month"): ""}, {_("Unique price"): ""}
    directions = [*((f"{row.source} → {row.sink}", row) for row in tables.rows), (_("Total"), tables.total)]
    bid_columns = [_("Request"), _("Agent"), _("Kind"), _("Injection node"), _("Withdrawal node")]
    award_columns = {
        _("MW asked"): MW,
        _("Offer, US$"): USD,
        _("MW won"): MW,
        _("Loss MW"): MW,
        _("Payment, US$"): USD,
        _("Offered, US$/MW"): USD,
        _("Price to beat, US$/MW"): USD,
        _("Cut, percent"): USD,
    }
    sheets = [
        sheet(_("Awards"), month | dict.fromkeys(bid_columns, "") | award_columns | unique, _awards(run)),
        sheet(
            _("MW by direction"),
            {_("Direction"): ""} | dict.fromkeys([*case.months, _("Mean")], MW),
            ([label, *row.mw, row.mean_mw] for label, row in directions),
        ),
        sheet(
            _("IVDT by direction"),
            {_("Direction"): ""} | dict.fromkeys([*case.months, _("Total"), _("US$ per MW and month")], USD),
            ([label, *row.ivdt_usd, row.total_usd, row.usd_per_mw] for label, row in directions),
        ),
        sheet(
            _("IVDT by country"),
            {_("Injection / withdrawal"): ""} | dict.fromkeys([*tables.sinks, _("Total")], USD),
            (
                [row.source or _("Total"), *row.ivdt_usd, row.total_usd]
                for row in (*tables.grid, tables.grid_total)
            ),
        ),
        sheet(
            _("Binding constraints"),
            month
            | {_("Constraint"): "", _("Use, MW"): MW, _("Limit, MW"): MW, _("Shadow price, US$/MW"): USD}
            | unique,
            (
                [
                    m.month,
                    translated(b.constraint.label),
                    b.use_mw,
                    b.limit_mw,
                    b.shadow_price_usd_per_mw,
                    _yes(b.price_is_unique),
                ]
                for m in result.months
                for b in m.binding
            ),
        ),
        sheet(
            _("Prices by node"),
            month | {_("Node"): "", "PN, US$/MW": USD, "PON, US$/MW": USD} | unique,
            (
                [m.month, p.node, p.pn_usd_per_mw, p.pon_usd_per_mw, _yes(p.price_is_unique)]
                for m in result.months
                for p in m.node_prices
            ),
        ),
        sheet(
            _("Flows"),
            month | {_("Line"): "", _("DC, MW"): MW, _("AC, MW"): MW, _("Limit, MW"): MW},
            (
                [key, flow.name, flow.dc_mw, flow.ac_mw, flow.limit_mw]
                for key, verification in ac_checks.verifications_of(run).items()
                for flow in verification.lines
            ),
        ),
        sheet(
            _("Warnings"),
            month | {_("Warning"): ""},
            ([m.month, translated(warning.message)] for m in result.months for warning in m.warnings),
        ),
    ]
    return write_workbook(sheets)


def _awards(run: Run) -> Iterator[list[Any]]:
    bids, cuts = {bid.bid: bid for bid in case_of(run).bids}, cuts_of(run)
    for month in result_of(run).months:
        for award in month.awards:
            bid, why, cut = bids[award.bid], award.explanation, cuts.get((month.month, award.bid))
            asked = [
                bid.bid,
                bid.agent,
                bid.kind,
                bid.injection_node,
                bid.withdrawal_node,
                bid.mw,
                bid.amount_usd,
            ]
            prices = [why.offered_usd_per_mw, why.price_to_beat_usd_per_mw]
            won = [award.mw, award.loss_mw, award.payment_usd]
            yield [
                month.month,
                *asked,
                *won,
                *prices,
                cut.percent if cut else None,
                _yes(why.price_is_unique),
            ]


def _yes(flag: bool) -> str:
    return _("yes") if flag else _("no")
