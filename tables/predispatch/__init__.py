"""The daily predispatch: prices, flows and firm contracts by hour, from our tables or the EOR's ZIP."""

from tables.predispatch.reader import DayTables, read_predispatch
from tables.predispatch.schema import CONTRACTS, FLOWS, PRICES, TABLES, figures_of

__all__ = ["CONTRACTS", "FLOWS", "PRICES", "TABLES", "DayTables", "figures_of", "read_predispatch"]
