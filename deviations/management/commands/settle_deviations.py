from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.management.base import CommandParser

from deviations.arithmetic import AreaSettlement
from deviations.table_set import Outcome, settle_tables
from market.management.offline import OfflineCommand, failure
from market.money import written

HEADER = ["Date", "Period", "Area", "Role", "MWh", "US$/MWh", "Amount US$", "Share US$", "Total US$"]


class Command(OfflineCommand):
    help = "Settle real-time deviations by control area, under CRIE-68-2016."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "tables",
            metavar="TABLES",
            help="A folder, ZIP or workbook: interchanges, prices and, if any, faults.",
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        outcome = settle_tables(options["tables"])
        for warning in outcome.warnings:
            self.stderr.write(f"Warning: {warning}")
        if options["json"]:
            self.print_json(_as_json(outcome))
        elif outcome.settled:
            self.print_table(HEADER, _rows(outcome), align="<><<>>>>>")
        if outcome.held:
            raise failure(
                f"Periods settled: {len(outcome.settled)}. Periods held: {len(outcome.held)}.",
                (
                    f"{day}, period {period}: {problem}"
                    for (day, period), problems in outcome.held.items()
                    for problem in problems
                ),
            )


def _rows(outcome: Outcome) -> Iterator[list[str]]:
    for (day, period), settled in outcome.settled.items():
        for area in settled.areas:
            price = "" if area.price is None else written(area.price, 4)
            money = map(written, (area.amount_usd, area.share_usd, area.total_usd))
            yield [str(day), str(period), area.area, area.role, written(area.deviation_mwh, 3), price, *money]


def _as_json(outcome: Outcome) -> dict[str, Any]:
    return {
        "periods": [
            {
                "date": str(day),
                "period": period,
                "net_usd": float(settled.net_usd),
                "net_rule": settled.net_rule,
                "areas": [_area_as_json(area) for area in settled.areas],
            }
            for (day, period), settled in outcome.settled.items()
        ],
        "held": [
            {"date": str(day), "period": period, "problems": list(map(str, problems))}
            for (day, period), problems in outcome.held.items()
        ],
    }


def _area_as_json(area: AreaSettlement) -> dict[str, Any]:
    return {
        "area": area.area,
        "role": area.role,
        "deviation_mwh": float(area.deviation_mwh),
        "price": _number(area.price),
        "factor": area.factor,
        "amount_usd": float(area.amount_usd),
        "share_usd": float(area.share_usd),
        "total_usd": float(area.total_usd),
        "nodes": [
            {
                "node": node.node,
                "deviation_mwh": float(node.deviation_mwh),
                "price": _number(node.price),
                "price_source": node.price_source,
            }
            for node in area.nodes
        ],
    }


def _number(value: Decimal | None) -> float | None:
    return None if value is None else float(value)
