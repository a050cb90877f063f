"""Anexo F as it is computed, beside what it prints."""

from typing import Any

from solver.rules_2002.tolls import LINES, PRINTED_BY_AREA, PRINTED_TOTAL, toll_of


def toll_table() -> dict[str, Any]:
    """`lines_added` is the sum of the rounded tolls, which may miss an area's by a cent."""
    areas = []
    for area, printed in PRINTED_BY_AREA.items():
        own = [line for line in LINES.values() if line.area == area]
        added = sum(line.toll for line in own)
        areas.append({"area": area, "toll": toll_of(own), "printed_toll": printed, "lines_added": added})
    return {
        "lines": list(LINES.values()),
        "areas": areas,
        "total": toll_of(LINES.values()),
        "printed_total": PRINTED_TOTAL,
    }
