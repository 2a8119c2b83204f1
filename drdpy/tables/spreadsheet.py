"""Tables as CSV. Every cell is text, so that pandas rounds nothing."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from drdpy.batch.task import Record
from drdpy.tables.records import FORMAT_VERSION, Table
from drdpy.tables.terms import degree

COLUMNS = {
    "units": ("D", "p", "degree", "polynomial", "valuations", "status", "reason", "method"),
    "points": (
        *("D", "p", "curve", "form", "multiple", "x_minpoly", "y_minpoly", "height"),
        *("status", "reason", "method", "backend"),
    ),
}


def to_csv(table: Table) -> str:
    """One row for each unit, or for each narrow class of a pair's points."""
    rows_of = _unit_rows if table.kind == "units" else _point_rows
    return rows_to_csv((row for record in table.records for row in rows_of(record)), COLUMNS[table.kind])


def rows_to_csv(rows: Iterable[dict[str, Any]], columns: Sequence[str]) -> str:
    """The named columns, followed by the format version."""
    cells = [[_cell(name, row.get(name)) for name in columns] for row in rows]
    frame = pd.DataFrame(cells, columns=list(columns), dtype=object).assign(format_version=FORMAT_VERSION)
    return str(frame.to_csv(index=False, lineterminator="\n"))


def _unit_rows(record: Record) -> Iterator[dict[str, Any]]:
    yield record | {"degree": record["polynomial"] and degree(record["polynomial"])}


def _point_rows(record: Record) -> Iterator[dict[str, Any]]:
    for point in record["points"] or [{}]:
        yield record | point


def _cell(column: str, value: Any) -> str:
    text = "" if value in (None, []) else " ".join(str(value).split())
    # A reason can quote another program, and a spreadsheet would run one that looks like a formula.
    return f"'{text}" if column == "reason" and text.startswith(("=", "+", "-", "@")) else text
