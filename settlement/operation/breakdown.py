"""Opening a monthly figure down to its days, and a day down to its hours and what they were worked from."""

from collections.abc import Iterator
from typing import Any

from market import networks
from settlement.models import LineIncome, RightRent, SettledDay
from settlement.operation.predispatch import table_in, tables_of
from settlement.operation.statements import dollars
from solver.contract_reduction import NOT_REDUCED
from tables.hourly import PERIODS, Hourly, from_millionths

Row = dict[str, Any]


def rent_by_day(rent: RightRent) -> Iterator[Row]:
    for day in rent.statement.days.select_related("rights"):
        hours = _hours_of(table_in(day.rights), rent.right.code)
        yield {
            "day": day.day,
            "mwh": from_millionths(sum(hour["energy"] for hour in hours)),
            "reduced_hours": sum(hour["cause"] != NOT_REDUCED for hour in hours),
            "rent_usd": dollars(sum(hour["rent"] for hour in hours)),
        }


def rent_by_hour(rent: RightRent, day: SettledDay) -> Iterator[Row]:
    prices = tables_of(day.predispatch).prices.of([rent.right.injection_node, rent.right.withdrawal_node])[0]
    for period, hour in enumerate(_hours_of(table_in(day.rights), rent.right.code)):
        yield {
            "period": period,
            "declared": from_millionths(hour["declared"]),
            "mwh": from_millionths(hour["energy"]),
            "limit": None if hour["cause"] == NOT_REDUCED else day.limits[hour["cause"]],
            "prices": [from_millionths(price) for price in prices[period]],
            "rent_usd": dollars(hour["rent"]),
        }


def income_by_day(income: LineIncome) -> Iterator[Row]:
    for day in income.statement.days.select_related("lines"):
        if hours := _own_hours(income, table_in(day.lines)):
            yield {
                "day": day.day,
                **_money(*(sum(h[name] for h in hours) for name in ("cvt", "rent", "ivdt"))),
            }


def income_by_hour(income: LineIncome, day: SettledDay) -> Iterator[Row]:
    """Nothing, on a day when the line was not this agent's."""
    lines = table_in(day.lines)
    if not (hours := _own_hours(income, lines)):
        return
    line, tables = networks.content(day.network).line_by_id[income.line], tables_of(day.predispatch)
    prices, all_weights = tables.prices.of([line.from_node, line.to_node])[0], lines["weight"].sum(axis=1)
    for period, (hour, flows) in enumerate(zip(hours, _hours_of(tables.flows, income.line), strict=True)):
        yield {
            "period": period,
            "flow_mw": from_millionths(flows["flow_mw"] - flows["national_flow_mw"]),
            "loss_mw": from_millionths(flows["loss_mw"] - flows["national_loss_mw"]),
            "prices": [from_millionths(price) for price in prices[period]],
            "percent": 100 * hour["weight"] / int(all_weights[period]),
            **_money(hour["cvt"], hour["rent"], hour["ivdt"]),
        }


def market_by_hour(day: SettledDay) -> Iterator[Row]:
    lines = table_in(day.lines)
    for period in range(PERIODS):
        yield {"period": period, **_money(*(lines[name][period].sum() for name in ("cvt", "rent", "ivdt")))}


def _hours_of(table: Hourly, key: str) -> list[dict[str, int]]:
    hours = table.values[:, :, table.index[key]].T.tolist()
    return [dict(zip(table.columns, hour, strict=True)) for hour in hours]


def _own_hours(income: LineIncome, lines: Hourly) -> list[dict[str, int]]:
    hours = _hours_of(lines, income.line) if income.line in lines.index else []
    return [hour for hour in hours if hour["agent"] == income.agent_id]


def _money(cvt: int, rent: int, ivdt: int) -> Row:
    amounts = {"cvt_usd": cvt, "rent_usd": rent, "net_cvt_usd": cvt - rent, "ivdt_usd": ivdt}
    return {name: dollars(cents) for name, cents in amounts.items()} | {"is_net_charge": rent > cvt}
