"""Reading the CSV files and workbooks that people bring, and writing them."""

from tables.cells import Date, Identifier, Integer, Keyword, Month, Number, Text, YesNo
from tables.forms import template
from tables.problems import Problem, TableError
from tables.reader import read_each, read_table, read_tables
from tables.rows import Row, Rows
from tables.schema import Column, Table
from tables.sources import Source
from tables.writer import Sheet, write_csv, write_workbook

__all__ = [
    "Column",
    "Date",
    "Identifier",
    "Integer",
    "Keyword",
    "Month",
    "Number",
    "Problem",
    "Row",
    "Rows",
    "Sheet",
    "Source",
    "Table",
    "TableError",
    "Text",
    "YesNo",
    "read_each",
    "read_table",
    "read_tables",
    "template",
    "write_csv",
    "write_workbook",
]
