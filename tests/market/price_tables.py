from market.hourly_prices import COLUMNS
from tables.hourly import UNIT, Hourly


def table_of(figures):
    """A day's table from prices by node and period."""
    table = Hourly.blank(COLUMNS, {node for node, _ in figures})
    for (node, period), price in figures.items():
        table["price"][period, table.index[node]] = round(price * UNIT)
    return table
