"""A paged list that sorts, searches and exports all of its rows, not only those on the page.

The view calls `Listing(...).response(...)`. Its template includes `parts/listing_search.html`,
`parts/listing_head.html` as the table's head, and `parts/listing_foot.html` under the table.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.text import slugify

from market import documents
from market.views.acts import page_of
from tables import Sheet, write_csv, write_workbook

LONGEST_SEARCH, MOST_WORDS = 200, 8


@dataclass(frozen=True)
class Column:
    """`key` is its name in `?sort=`, and its place in a row unless `path` (`agent__code`) says otherwise.

    An order gives a value away as surely as showing it: a column that hides some values must not sort.
    """

    key: str
    label: str | Promise
    path: str = ""
    _: KW_ONLY
    value: Callable[[Any], Any] | None = None  # what is exported, if not what the path leads to
    is_number: bool = False
    sorts: bool = True
    is_shown: bool = True  # or else it is only exported

    def stored(self, row: Any) -> Any:
        for name in (self.path or self.key).split("__"):
            if row is not None:
                row = row[name] if isinstance(row, Mapping) else getattr(row, name)
        return row

    def cell(self, row: Any) -> Any:
        value = self.value(row) if self.value else self.stored(row)
        if isinstance(value, datetime):
            return timezone.localtime(value).replace(tzinfo=None, microsecond=0)
        return value if isinstance(value, int | float | Decimal | date | None) else str(value)


@dataclass(frozen=True)
class Heading:
    column: Column
    direction: str  # as aria-sort has it; empty if the list is not in this column's order
    next_sort: str


class Listing:
    """`rows` is a queryset or a list; anything else comes sorted. `search` names a queryset's fields."""

    def __init__(
        self,
        request: HttpRequest,
        rows: Any,
        columns: Sequence[Column],
        *,
        name: str,
        search: Sequence[str] = (),
    ) -> None:
        self.request, self.columns, self.name = request, columns, name
        self.search = request.GET.get("q", "").strip()[:LONGEST_SEARCH]
        for word in self.search.split()[:MOST_WORDS] if search else ():
            rows = rows.filter(Q(*((f"{field}__icontains", word) for field in search), _connector=Q.OR))
        self.sort = request.GET.get("sort", "")
        chosen = [column for column in columns if column.sorts and column.key == self.sort.removeprefix("-")]
        self.rows = _sorted(rows, chosen[0], descending=self.sort.startswith("-")) if chosen else rows

    def headings(self) -> Iterator[Heading]:
        for column in self.columns:
            if column.is_shown:
                direction = {column.key: "ascending", f"-{column.key}": "descending"}.get(self.sort, "")
                yield Heading(column, direction, f"-{column.key}" if direction == "ascending" else column.key)

    def export(self) -> FileResponse | None:
        """The file that `?export=` asks for, if it does."""
        kind = self.request.GET.get("export")
        if kind not in ("csv", "xlsx"):
            return None
        header = [str(column.label) for column in self.columns]
        cells = ([column.cell(row) for column in self.columns] for row in self.rows)
        if kind == "csv":
            content, content_type = write_csv(header, cells, bom=True), "text/csv; charset=utf-8"
        else:
            content, content_type = write_workbook([Sheet(self.name, header, cells)]), documents.XLSX
        return documents.attachment(
            name=f"{slugify(self.name)}.{kind}", content=content, content_type=content_type
        )

    def context(self) -> dict[str, Any]:
        return {"listing": self, "page": page_of(self.request, self.rows), "search": self.search}

    def response(self, template: str, context: Mapping[str, Any]) -> HttpResponseBase:
        return self.export() or render(self.request, template, {**context, **self.context()})


def _sorted(rows: Any, column: Column, *, descending: bool) -> Any:
    """Empty values go last either way, and ties keep the list's own order, so that no row is on two pages."""
    if isinstance(rows, QuerySet):
        field = F(column.path or column.key)
        first = field.desc(nulls_last=True) if descending else field.asc(nulls_last=True)
        return rows.order_by(first, *(rows.query.order_by or (*rows.model._meta.ordering, "pk")))
    if isinstance(rows, list):
        filled = [row for row in rows if column.stored(row) is not None]
        empty = [row for row in rows if column.stored(row) is None]
        return sorted(filled, key=column.stored, reverse=descending) + empty
    return rows
