"""Tables as code that PARI/GP, Sage and Magma load. Only numbers, polynomials and statuses are written."""

import operator
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from drdpy.batch.task import Record
from drdpy.errors import InputError
from drdpy.tables.records import FORMAT_VERSION, STATUSES, Table
from drdpy.tables.templates import render
from drdpy.tables.terms import split_terms

SUFFIXES = ("gp", "sage", "m")
_WORDS = {"label": "", "sign": "minus", "scale": 1}


def to_code(table: Table, suffix: str, templates: Path | None = None) -> str:
    """One row for each unit, class field or point of infinite order, and the other pairs with their status."""
    rows_of = _point_rows if table.kind == "points" else _polynomial_rows
    rows, others = [], []
    for record in table.records:
        found = list(rows_of(record))
        rows += found
        if not found or record["status"] == "not-found":
            others.append(_common(record, record["status"]))
    return render(f"{table.kind}.{suffix}", templates, rows=rows, others=others, format_version=FORMAT_VERSION)


def _polynomial_rows(record: Record) -> Iterator[dict[str, Any]]:
    if record["polynomial"]:
        yield _common(record, record["status"]) | {
            "polynomial": _polynomial(record["polynomial"]),
            "valuations": _integers(record.get("valuations", [])),
            "narrow": bool(record.get("narrow")),
        }


def _point_rows(record: Record) -> Iterator[dict[str, Any]]:
    for point in record["points"]:
        if point["status"] == "checked":
            yield _common(record, point["status"]) | {
                "form": _integers(point["form"]),
                "multiple": operator.index(point["multiple"]),
                "field": _polynomial(record["field"]),
                **{name: _polynomial(point[name]) for name in ("x", "y", "x_minpoly", "y_minpoly")},
            }


def _common(record: Record, status: str) -> dict[str, Any]:
    if status not in STATUSES:
        raise InputError(f"a stored result has the unknown status {status[:40]!r}")
    words = {name: str(record.get(name) or default) for name, default in _WORDS.items()}
    if strange := [word for word in words.values() if not re.fullmatch(r"[A-Za-z0-9/-]*", word)]:
        raise InputError(f"a stored result holds {strange[0][:40]!r}, which is no label, sign or scale")
    curve = record.get("curve") and list(map(int, record["curve"]))
    numbers = {"D": record["D"], "p": record["p"] or 0, "conductor": record.get("conductor", 1)}
    return (
        {name: operator.index(number) for name, number in numbers.items()} | words | {"curve": curve, "status": status}
    )


def _integers(values: list[int]) -> list[int]:
    return [operator.index(value) for value in values]


def _polynomial(text: str) -> str:
    """The text, once it is known to be a polynomial and nothing else."""
    split_terms(text)
    return text
