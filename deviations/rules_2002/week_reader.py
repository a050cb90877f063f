"""From a week's file to its hours, with all that is wrong at once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise, product
from typing import Any

from deviations.labels import period_runs
from deviations.rules_2002 import rule_set
from deviations.rules_2002.week_tables import SETTINGS, all_tables
from market import clock
from market.wording import message
from solver.rules_2002.hour import Hour, Offer, Step, Way
from solver.rules_2002.system import BORDERS, LINKS, Direction, neighbours
from solver.rules_2002.tolls import LINES
from tables import Problem, Row, Rows, Source, TableError, read_tables
from tables.messages import gettext_noop
from tables.settings import read_settings

When = tuple[date, int]
NODES_OF_KIND = {
    "injection": ("injection_node",),
    "withdrawal": ("withdrawal_node",),
    "service": ("injection_node", "withdrawal_node"),
}
# Losses and the meters' error can give both ends of an idle line one sign, but never by this much.
MOST_MWH_WITH_ONE_SIGN = 5


@dataclass(frozen=True)
class Week:
    """`hours` are those with offers or readings, in order."""

    starts_on: date
    hours: Mapping[When, Hour]


def read_week(source: Source) -> Week:
    """Raises `TableError`."""
    problems: list[Problem] = []
    tables = read_tables(source, all_tables(), problems=problems)
    settings, given = read_settings(tables["settings"], SETTINGS, problems=problems)
    starts_on = settings.get("week_starts") or _first_monday(tables["offers"])
    if starts_on and starts_on.weekday():
        text = gettext_noop("%(day)s is not a Monday.")
        problems.append(given["week_starts"].problem("value", message(text, day=starts_on)))
    elif starts_on:
        problems += _dates_outside(starts_on, tables)
    found = _Found(tables, starts_on, unread={(problem.file, problem.sheet) for problem in problems})
    problems += (problem for row in tables["offers"].valid() for problem in _offer_problems(row))
    problems += found.contradictions()
    if tables["readings"] and "settings" in found.whole and settings["fee"] is None:
        text = gettext_noop("To conciliate readings, give the operator's fee (cargo_operación) in settings.")
        problems.append(tables["readings"].problem(message(text)))
    if problems:
        raise TableError(problems)
    assert starts_on is not None
    return Week(starts_on, {when: found.hour(when, settings["fee"] or Decimal(0)) for when in found.hours})


def _first_monday(offers: Rows) -> date | None:
    day = next(filter(None, offers.column("date")), None)
    return day - timedelta(days=day.weekday()) if day else None


def _dates_outside(starts_on: date, tables: Mapping[str, Rows]) -> Iterator[Problem]:
    """One problem for each wrong date of a table, at its first row."""
    today = clock.today()
    for rows in tables.values():
        first_rows = {row["date"]: row for row in reversed(list(rows)) if row.get("date")}
        for day, row in first_rows.items():
            if day < rule_set.IN_FORCE_FROM:
                text = gettext_noop("%(day)s is before %(first)s, when these rules came into force.")
                yield row.problem("date", message(text, day=day, first=rule_set.IN_FORCE_FROM))
            elif not 0 <= (day - starts_on).days < 7:
                text = gettext_noop("%(day)s is not in the week that starts on %(monday)s.")
                yield row.problem("date", message(text, day=day, monday=starts_on))
            elif day > today:
                yield row.problem("date", message(gettext_noop("This moment has not come yet.")))


def _offer_problems(row: Row) -> Iterator[Problem]:
    for column in NODES_OF_KIND["service"]:
        if (column in NODES_OF_KIND[row["kind"]]) != bool(row[column]):
            needless = gettext_noop("This kind of offer has no such node. Leave the cell empty.")
            text = needless if row[column] else gettext_noop("This kind of offer needs this node.")
            yield row.problem(column, message(text))
    if row["kind"] != "service" and row["payer"]:
        yield row.problem("payer", message(gettext_noop("Only a transmission service names a payer.")))
    if row["kind"] == "service" and row["injection_node"] and row["injection_node"] == row["withdrawal_node"]:
        yield row.problem("withdrawal_node", message(gettext_noop("A service joins two different nodes.")))


def _grouped(rows: Iterable[Row], *key: str) -> defaultdict[Any, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[tuple(row[column] for column in key)].append(row)
    return grouped


class _Found:
    """The sound rows, indexed. Nothing is called missing from a table that has a refused row."""

    def __init__(
        self,
        tables: Mapping[str, Rows],
        starts_on: date | None,
        *,
        unread: set[tuple[str | None, str | None]],
    ) -> None:
        self.tables = tables
        self.whole = {
            name
            for name, rows in tables.items()
            if (rows.found or not (rows.table.required or unread))
            and not any((block.file, block.sheet) in unread for block in rows.blocks)
        }
        self.at = {
            name: _grouped(rows.valid(), "date", "period")
            for name, rows in tables.items()
            if name not in ("settings", "curves")
        }
        hours = sorted({*self.at["offers"], *self.at["readings"]})
        self.hours = [when for when in hours if starts_on is None or 0 <= (when[0] - starts_on).days < 7]
        steps = sorted(tables["curves"].valid(), key=lambda row: row["up_to_mw"])
        self.curves = _grouped(steps, "block", "link", "direction")
        self.uses_blocks = any(tables["curves"].column("block"))

    def hour(self, when: When, fee: Decimal) -> Hour:
        limits: dict[Way, Decimal] = {}
        for day, period in product((when[0], None), (when[1], None)):
            for row in self.at["limits"][day, period]:
                way = row["link"], Direction(row["direction"])
                limits[way] = min(row["limit_mw"], limits.get(way, row["limit_mw"]))
        return Hour(
            offers=tuple(
                Offer(*map(row.__getitem__, ("offer", *NODES_OF_KIND["service"], "mw", "price", "payer")))
                for row in self.at["offers"][when]
            ),
            curves=self._curves_of(self._block(when)),
            limits=limits,
            readings=self._values("readings", when, "line", "metered_mwh"),
            faulted_areas=frozenset(row["area"] for row in self.at["severe_faults"][when]),
            substitution_prices=self._values("substitution_prices", when, "area", "price"),
            link_faults=self._values("link_faults", when, "link", "available_mwh"),
            fee=fee,
        )

    def contradictions(self) -> Iterator[Problem]:
        yield from self._falling_curves()
        yield from self._readings_with_one_sign()
        for needs, check in (
            ({"offers"}, self._no_offers),
            ({"blocks"}, self._hours_without_block),
            ({"blocks", "curves"}, self._unused_curves),
            ({"blocks", "curves"}, self._missing_curves),
            ({"readings"}, self._missing_readings),
            ({"severe_faults", "substitution_prices"}, self._missing_substitution_prices),
            ({"offers", "readings", "severe_faults", "link_faults"}, self._idle_faults),
        ):
            if needs <= self.whole:
                yield from check()

    def _values(self, table: str, when: When, key: str, value: str) -> dict[str, Decimal]:
        return {row[key]: row[value] for row in self.at[table][when]}

    def _block(self, when: When) -> str | None:
        rows = (*self.at["blocks"][when], *self.at["blocks"][None, when[1]])
        return next((row["block"] for row in rows if row["block"]), None)

    def _curves_of(self, block: str | None) -> dict[Way, tuple[Step, ...]]:
        """The block's own curve prevails over one with no block."""
        return {
            (link, Direction(direction)): tuple(Step(row["up_to_mw"], row["cvt"]) for row in rows)
            for wanted in (None, block)
            for (name, link, direction), rows in self.curves.items()
            if name == wanted
        }

    def _no_offers(self) -> Iterator[Problem]:
        if not self.tables["offers"]:
            yield self.tables["offers"].problem(message(gettext_noop("There are no offers to dispatch.")))

    def _hours_without_block(self) -> Iterator[Problem]:
        periods = sorted({when[1] for when in self.hours if self._block(when) is None})
        if periods and self.uses_blocks and self.tables["blocks"].found:
            text = gettext_noop("These periods have no demand block: %(periods)s.")
            yield self.tables["blocks"].problem(message(text, periods=period_runs(periods)))

    def _falling_curves(self) -> Iterator[Problem]:
        for rows in self.curves.values():
            for before, row in pairwise(rows):
                if max(row["cvt"], 0) < before["cvt"]:
                    text = gettext_noop(
                        "The CVT is below that of the step before, in row %(row)s. "
                        "The dispatch needs a curve that does not fall as the flow grows."
                    )
                    yield row.problem("cvt", message(text, row=before.number))

    def _unused_curves(self) -> Iterator[Problem]:
        named = set(self.tables["blocks"].column("block"))
        for (block,), rows in _grouped(self.tables["curves"], "block").items():
            if block and block not in named:
                text = gettext_noop("No period is in block %(block)s. List its periods in blocks (bloques).")
                yield rows[0].problem("block", message(text, block=block))

    def _missing_curves(self) -> Iterator[Problem]:
        """Prices alone may do without curves. Once there are some, one left out is a mistake."""
        if not self.curves:
            if self.tables["readings"]:
                text = gettext_noop("To conciliate readings, give the CVT in curves (curvas).")
                yield self.tables["readings"].problem(message(text))
            return
        national = [name for name, link in LINKS.items() if link.line is None]
        blocks = sorted(set(filter(None, map(self._block, self.hours)))) if self.uses_blocks else [""]
        for block, link in product(blocks, national):
            if not set(product([link], Direction)) <= self._curves_of(block).keys():
                text = (
                    gettext_noop("Link %(link)s needs a curve in each direction for block %(block)s.")
                    if block
                    else gettext_noop("Link %(link)s needs a curve in each direction.")
                )
                yield self.tables["curves"].problem(message(text, link=link, block=block))

    def _missing_readings(self) -> Iterator[Problem]:
        read = {when: {row["line"] for row in self.at["readings"][when]} for when in self.hours}
        for line in LINES if self.tables["readings"] else ():
            if absent := [when for when in self.hours if line not in read[when]]:
                text = gettext_noop(
                    "Line %(line)s has no reading in %(count)s of the periods. The first is %(day)s, "
                    "period %(period)s. Write 0 for a line out of service."
                )
                values = {"line": line, "count": len(absent), "day": absent[0][0], "period": absent[0][1]}
                yield self.tables["readings"].problem(message(text, **values))

    def _readings_with_one_sign(self) -> Iterator[Problem]:
        for rows, border in product(self.at["readings"].values(), BORDERS.values()):
            ends = [row for row in rows if row["line"] in (border.north.name, border.south.name)]
            mwh = [row["metered_mwh"] for row in ends]
            if len(ends) == 2 and mwh[0] * mwh[1] > 0 and min(map(abs, mwh)) > MOST_MWH_WITH_ONE_SIGN:
                text = gettext_noop(
                    "The other end of the interconnector, in row %(row)s, has the same sign. "
                    "An export is positive, and an import is negative."
                )
                yield ends[1].problem("metered_mwh", message(text, row=ends[0].number))

    def _missing_substitution_prices(self) -> Iterator[Problem]:
        for when, rows in self.at["severe_faults"].items():
            known = {row["area"] for row in (*rows, *self.at["substitution_prices"][when])}
            for row in rows:
                for area in sorted(set(neighbours(row["area"])) - known):
                    text = gettext_noop("Its neighbour %(area)s has no substitution price in this period.")
                    yield row.problem("area", message(text, area=area))

    def _idle_faults(self) -> Iterator[Problem]:
        for faults, needed, text in (
            ("severe_faults", "readings", gettext_noop("This period has no readings.")),
            ("link_faults", "offers", gettext_noop("This period has no offers.")),
        ):
            for when, rows in self.at[faults].items():
                if not self.at[needed][when]:
                    yield from (row.problem("period", message(text)) for row in rows)
