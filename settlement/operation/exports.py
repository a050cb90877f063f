"""Downloads: a version of the predispatch in the tables that it is read from, and a statement's workbook."""

import io
import zipfile
from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from market.calendar import month_key
from market.models import User
from settlement.models import OperatingStatement, Predispatch
from settlement.operation import predispatch, statements
from tables import Sheet, Table, write_csv, write_workbook
from tables.hourly import Hourly, from_millionths
from tables.predispatch import TABLES

MONEY = "#,##0.00"


def predispatch_zip(version: Predispatch) -> bytes:
    tables, packed = predispatch.tables_of(version).tables, io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in TABLES:
            header = [column.name for column in table.columns]
            rows = ([version.day, *row] for row in _rows(table, tables[table.name]))
            archive.writestr(f"{table.name}.csv", write_csv(header, rows, bom=True))
    return packed.getvalue()


def _rows(table: Table, hourly: Hourly) -> Iterator[list[object]]:
    is_number = [column.type.is_numeric for column in table.columns[3:]]
    for period, position in np.argwhere(hourly.present).tolist():
        figures = zip(hourly.values[:, period, position].tolist(), is_number, strict=True)
        cells = [from_millionths(value) if numeric else ("no", "yes")[value] for value, numeric in figures]
        yield [period, hourly.keys[position], *cells]


def statement_workbook(statement: OperatingStatement, reader: User) -> bytes:
    """The month by right and by line, as far as the reader may see it."""
    values = {"month": month_key(statement.month), "version": statement.version}
    title = (_("Operating month %(month)s, version %(version)s") % values,)
    rents = statements.rents_for(reader).filter(statement=statement).select_related("right", "agent")
    incomes = statements.incomes_for(reader).filter(statement=statement).select_related("agent")
    rent = f"{_('Congestion rent')} (US$)"
    amounts = [f"{label} (US$)" for label in ("CVT", _("Share of rent"), _("Net CVT"), "IVDT")]
    return write_workbook(
        [
            Sheet(
                _("Rights"),
                [_("Agent"), _("Right"), _("Injection node"), _("Withdrawal node"), "MWh", rent],
                [
                    [
                        r.agent.code,
                        r.right.code,
                        r.right.injection_node,
                        r.right.withdrawal_node,
                        r.mwh,
                        r.rent_usd,
                    ]
                    for r in rents
                ],
                title=title,
                formats={"MWh": "#,##0.000", rent: MONEY},
            ),
            Sheet(
                _("Lines"),
                [_("Agent"), _("Line"), *amounts],
                [[i.agent.code, i.line, i.cvt_usd, i.rent_usd, i.net_cvt_usd, i.ivdt_usd] for i in incomes],
                title=title,
                formats=dict.fromkeys(amounts, MONEY),
            ),
        ]
    )
