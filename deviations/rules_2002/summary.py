"""What a week says to one area or to several. Its page, PDF and workbook all show this."""

from collections.abc import Sequence
from decimal import Decimal

from deviations.models import RecomputedWeek
from deviations.rules_2002 import records
from deviations.rules_2002.labels import CONCEPTS, REMARKS
from deviations.rules_2002.records import COMPARED, Record
from market.models import Area
from solver.rules_2002.conciliation import Concept
from solver.rules_2002.system import POSITION, SUBSTATIONS


class Summary:
    def __init__(self, week: RecomputedWeek, areas: Sequence[Area]) -> None:
        self.week, self.areas = week, areas
        self.periods = records.periods_of(week, areas=[area.code for area in areas])
        self.totals: list[Record] = [{"area": area, **week.totals[area.code]} for area in areas]

    @property
    def is_whole_market(self) -> bool:
        return len(self.areas) > 1

    @property
    def is_compared(self) -> bool:
        return any(record["compared"] for record in self.periods)

    def mean_prices(self) -> dict[str, Decimal | None]:
        """By substation, over the periods where it has a price."""

        def mean(node: str) -> Decimal | None:
            prices = (record["prices"][POSITION[node]]["price"] for record in self.periods)
            known = [Decimal(price) for price in prices if price is not None]
            return sum(known) / Decimal(len(known)) if known else None

        return {node: mean(node) for node in SUBSTATIONS}

    def concepts(self) -> list[Record]:
        """A row for each concept, with a cell for each area and their sum."""
        columns = (total["concepts"] for total in self.totals)
        return [
            {
                "label": CONCEPTS[cells[0]["concept"]],
                "cells": cells,
                **records.added(cells, "mwh", "amount_usd"),
            }
            for cells in zip(*columns, strict=True)
        ]

    def sums(self) -> dict[str, str]:
        return records.added(self.totals, "total_usd", "compensation_mwh", *COMPARED)

    def fee_usd(self) -> Decimal:
        """Anexo G, 7: what the areas pay is the EOR's credit."""
        cells = (cell for total in self.totals for cell in total["concepts"])
        return -sum(
            (Decimal(one["amount_usd"]) for one in cells if one["concept"] == Concept.FEE), Decimal(0)
        )

    def rounding_usd(self) -> Decimal:
        """Over the whole market, what rounding each item to the cent leaves unbalanced."""
        return Decimal(self.sums()["total_usd"]) + self.fee_usd()

    def remarks(self) -> list[tuple[str, int]]:
        counts = records.remarks(self.periods)
        return [(str(label), counts[name]) for name, label in REMARKS.items() if counts[name]]
