from collections.abc import Sequence
from typing import Any

from django.core.management.base import CommandParser

from market.management.offline import OfflineCommand
from solver.price_history import read_prices
from solver.price_projection import HISTORY_MONTHS, Forecast, project_prices


class Command(OfflineCommand):
    help = "Forecast each node's price for the next twelve months, by the method of Anexo 2."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "files",
            nargs="+",
            metavar="FILE",
            help="Prices by node and month, or by node, date and period: files, a folder or a ZIP.",
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        history = read_prices(options["files"])
        forecasts = project_prices(history)
        for node in sorted({price.node for price in history} - {forecast.node for forecast in forecasts}):
            self.stderr.write(
                f"Node {node} has no price in the last {HISTORY_MONTHS} months, so no forecast."
            )
        if options["json"]:
            self.print_json({"prices": [_as_json(forecast) for forecast in forecasts]})
        else:
            self._print_forecasts(forecasts)

    def _print_forecasts(self, forecasts: Sequence[Forecast]) -> None:
        rows = (
            [item.node, f"{item.month:%Y-%m}", f"{item.price:,}", ", ".join(_filled_months(item))]
            for item in forecasts
        )
        self.print_table(["Node", "Month", "US$/MWh", "Missing months, filled in"], rows, align="<<><")


def _as_json(forecast: Forecast) -> dict[str, Any]:
    return {
        "node": forecast.node,
        "month": f"{forecast.month:%Y-%m}",
        "price": float(forecast.price),
        "filled_months": _filled_months(forecast),
    }


def _filled_months(forecast: Forecast) -> list[str]:
    return [f"{observation.month:%Y-%m}" for observation in forecast.history if observation.filled]
