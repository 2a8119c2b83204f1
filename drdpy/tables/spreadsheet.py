"""Tables as rows of cells: CSV, TSV and Markdown. Every cell is text, so that nothing is rounded."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from drdpy.batch.task import CLASS_FIELDS, Record
from drdpy.tables.records import FORMAT_VERSION, Table
from drdpy.tables.terms import degree

COLUMNS = {
    "units": ("D", "p", "degree", "polynomial", "valuations", "status", "reason", "method"),
    "points": (
        *("D", "p", "curve", "form", "multiple", "x_minpoly", "y_minpoly", "height"),
        *("status", "reason", "method", "backend"),
    ),
    CLASS_FIELDS: ("D", "conductor", "narrow", "p", "degree", "polynomial", "reduced", "status", "reason"),
}
# These follow in a table that goes beyond the paper's maximal orders, curves and sign.
GENERAL_COLUMNS = {
    "units": ("conductor",),
    "points": ("label", "sign", "scale", "conductor", "l_derivative", "logarithm"),
}
FORMULA_COLUMNS = ("polynomial", "x_minpoly", "y_minpoly", "logarithm")


def table_cells(table: Table) -> Iterator[list[str]]:
    """The header, then a row for each unit or class field, or for each narrow class of a pair's points."""
    columns = COLUMNS[table.kind]
    if table.kind in GENERAL_COLUMNS and (table.general or any(map(_is_general, table.records))):
        columns += GENERAL_COLUMNS[table.kind]
    return cells((row for record in table.records for row in _rows(record)), columns)


def cells(rows: Iterable[dict[str, Any]], columns: Sequence[str]) -> Iterator[list[str]]:
    """The header and the rows: the named columns, followed by the format version."""
    yield [*columns, "format_version"]
    for row in rows:
        yield [*(_cell(name, row.get(name)) for name in columns), str(FORMAT_VERSION)]


def csv_lines(rows: Iterable[list[str]], delimiter: str = ",") -> Iterator[str]:
    # A writer returns what its file's `write` does, and this file hands the line back.
    return map(csv.writer(SimpleNamespace(write=str), delimiter=delimiter, lineterminator="\n").writerow, rows)


def markdown_lines(rows: Iterator[list[str]]) -> Iterator[str]:
    """A pipe table. Formulas are set as code, since their asterisks would turn to italics."""
    header = next(rows)
    yield f"| {' | '.join(header)} |\n{'| --- ' * len(header)}|\n"
    for row in rows:
        yield f"| {' | '.join(map(_markdown, header, row))} |\n"


def _is_general(record: Record) -> bool:
    """Whether the row would be misread, or would lose something, without the general columns."""
    if record.get("conductor", 1) != 1 or record.get("sign") == "plus":
        return True
    # The scale is 1 except on the paper's curves.
    return str(record.get("scale")) == "1" or any(point.get("logarithm") for point in record.get("points", ()))


def _rows(record: Record) -> list[dict[str, Any]]:
    if "points" in record:
        curve = record["curve"] and list(map(int, record["curve"]))
        return [record | {"curve": curve} | point for point in record["points"] or [{}]]
    return [record | {"degree": record["polynomial"] and degree(record["polynomial"])}]


def _cell(column: str, value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    text = "" if value in (None, []) else " ".join(str(value).split())
    # A reason can quote another program, and a spreadsheet would run one that looks like a formula.
    return f"'{text}" if column == "reason" and text.startswith(("=", "+", "-", "@")) else text


def _markdown(column: str, text: str) -> str:
    if column == "reason":
        return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", text)
    return f"`{text}`" if text and column in FORMULA_COLUMNS else text
