"""Capacities in a spreadsheet."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_noop

from market import audit
from market.access import require
from market.area_column import area_keyword
from market.capacities import SCENARIOS, figures, shape_faults
from market.models import STAFF, Area, Capacity, User
from market.models.reference import MAX_CAPACITY_MW
from market.numbering import next_number
from market.wording import message
from solver.case_schema import AREA_LIMIT_KIND, DIRECTION
from tables import Column, Keyword, Month, Number, Problem, Row, Source, Table, TableError, read_table
from tables.messages import Message

MAX_ROWS = 20_000
KEY = ("area", "kind", "direction", "to_area", "month")
KIND = Keyword({**AREA_LIMIT_KIND.spellings, "transfer": ("transferencia",)})
MW = Number(minimum=0, maximum=MAX_CAPACITY_MW, places=3, unit="MW")

DIRECTION_HELP = gettext_noop("For export, import and wheeling.")
DESTINATION_HELP = gettext_noop("For a transfer: the area that receives.")
MONTH_HELP = gettext_noop("Leave it empty for the standing value, which holds in months with no row.")


def table() -> Table:
    area = area_keyword(Area.objects.all())
    columns = (
        Column("area", "área", area, aliases=("country", "país")),
        Column("kind", "tipo", KIND, aliases=("type",)),
        Column(
            "direction", "dirección", DIRECTION, required=False, aliases=("sentido",), help=DIRECTION_HELP
        ),
        Column("to_area", "área_destino", area, required=False, aliases=("destino",), help=DESTINATION_HELP),
        # A misspelt header would turn a month's values into standing ones, so this one must be there.
        Column("month", "mes", Month(), may_be_empty=True, help=MONTH_HELP),
        Column("maximum_mw", "máxima_mw", MW, aliases=("maximum", "máxima", "demanda_máxima")),
        Column("medium_mw", "media_mw", MW, aliases=("medium", "media", "demanda_media")),
        Column("minimum_mw", "mínima_mw", MW, aliases=("minimum", "mínima", "demanda_mínima")),
    )
    return Table("capacities", "capacidades", columns, key=KEY, max_rows=MAX_ROWS)


def exported_rows() -> Iterator[dict[str, Any]]:
    for row in Capacity.objects.values(*KEY, *SCENARIOS):
        yield {**row, "direction": row["direction"] or None}


def import_capacities(*, actor: User, source: Source) -> tuple[int, int]:
    """Add new rows and update known ones, all or nothing; other rows stay. Returns both counts."""
    require(actor, *STAFF)
    given = _read(source)
    with transaction.atomic():
        # Rows that do not exist yet cannot be locked, so imports take turns on a counter.
        next_number("capacities")
        held = {str(row): row for row in Capacity.objects.order_by("pk").select_for_update()}
        added = [row for row in given if str(row) not in held]
        updated = [row for row in given if str(row) in held and figures(row) != figures(held[str(row)])]
        for row in updated:
            row.pk = held[str(row)].pk
        Capacity.objects.bulk_create(added)
        Capacity.objects.bulk_update(updated, SCENARIOS, batch_size=200)
        if changed := added + updated:
            text = gettext_noop("Capacities were imported: %(new)s new, %(changed)s replaced.")
            audit.record(
                actor=actor,
                action="capacity.imported",
                subject=changed[0],
                summary=message(text, new=len(added), changed=len(updated)),
                details={
                    "before": [figures(held[str(row)]) for row in updated],
                    "after": [figures(row) for row in changed],
                },
            )
    return len(added), len(updated)


def _read(source: Source) -> list[Capacity]:
    problems: list[Problem] = []
    rows = read_table(source, table(), problems=problems)
    capacities = []
    for row in rows.valid():
        capacities.append(_capacity(row))
        problems += [row.problem(column, fault) for column, fault in shape_faults(capacities[-1]).items()]
    if not rows and not problems:
        problems.append(rows.problem(Message(gettext_noop("There are no rows under the header."))))
    if problems:
        raise TableError(problems)
    return capacities


def _capacity(row: Row) -> Capacity:
    return Capacity(
        area_id=row["area"],
        kind=row["kind"],
        direction=row["direction"] or "",
        to_area_id=row["to_area"],
        month=row["month"],
        **{name: row[name] for name in SCENARIOS},
    )
