"""Tables as LaTeX fragments, in the paper's layout. They need the packages `array` and `longtable`."""

import itertools
import math
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import ANY_PRIME, CLASS_FIELDS, Record
from drdpy.tables.escaping import Latex, escape
from drdpy.tables.records import Table, describe_statuses
from drdpy.tables.templates import render
from drdpy.tables.typeset import polynomial_rows, weierstrass_equation

LONGEST_REASON = 240
BLANK = Latex("")

Row = tuple[Latex, ...]


@dataclass(frozen=True)
class Layout:
    """`columns` and `factor` apply to units: entries side by side, and powers of p taken out."""

    name: str
    caption: str | None = None
    columns: int = 1
    factor: bool = True


@dataclass(frozen=True)
class Section:
    """The part of a table for one prime, curve and sign, as a template sees it."""

    p: int
    records: list[Record]
    rows: list[Row]
    statuses: str
    label: Latex
    curve: Latex | None
    curve_label: str | None
    sign: str | None
    marks_unproved: bool
    has_multiples: bool


def to_latex(table: Table, selection: Selection, layout: Layout, templates: Path | None = None) -> str:
    """One `longtable` for each curve, sign and prime; class fields stand in a single one."""
    series = _series(table)
    sections = []
    for name, records in series.items():
        by_prime: dict[int, list[Record]] = {p: [] for p in selection.primes if len(series) == 1}
        for record in records:
            by_prime.setdefault(ANY_PRIME if table.kind == CLASS_FIELDS else record["p"], []).append(record)
        for p, own in sorted(by_prime.items()) or [(ANY_PRIME, [])]:
            label = "-".join([layout.name, *[name] * (len(series) > 1), *[str(p)] * bool(p)])
            sections.append(_section(table.kind, p, own, layout, Latex(f"tab:{label}")))
    return render(
        f"{table.kind}.tex",
        templates,
        {"polynomial_rows": polynomial_rows},
        name=layout.name,
        caption=layout.caption,
        columns=layout.columns,
        discriminants=_describe_discriminants(selection),
        sections=sections,
    )


def _series(table: Table) -> dict[str, list[Record]]:
    """The records of each curve and sign. A table in which each prime has one curve and sign is not divided."""
    series: dict[str, list[Record]] = {}
    names: dict[int, set[str]] = {}
    for record in table.records:
        curve = record.get("label") or "_".join(map(str, record.get("curve") or ()))
        name = re.sub(r"[^\w-]", "", f"{curve}-{record.get('sign', '')}", flags=re.ASCII)
        series.setdefault(name, []).append(record)
        names.setdefault(record["p"], set()).update([name] * bool(curve))
    return series if any(len(own) > 1 for own in names.values()) else {"": list(table.records)}


def _section(kind: str, p: int, records: list[Record], layout: Layout, label: Latex) -> Section:
    def shared(key: str) -> Any:
        return next((record[key] for record in records if record.get(key)), None)

    marks_unproved = {"proved", "checked"} <= {record["status"] for record in records}
    has_multiples = any((_principal_point(record) or {}).get("multiple", 1) != 1 for record in records)
    if kind == "points":
        rows = [row for record in records for row in _point_rows(record, has_multiples)]
    else:
        factor = p if layout.factor else None
        rows = _side_by_side(
            [_polynomial_rows(r, factor, layout.columns, marks_unproved) for r in records], layout.columns
        )
    return Section(
        p=p,
        records=records,
        rows=rows,
        statuses=describe_statuses(records),
        label=label,
        curve=shared("curve") and weierstrass_equation(list(map(int, shared("curve")))),
        curve_label=shared("label"),
        sign=shared("sign"),
        marks_unproved=marks_unproved,
        has_multiples=has_multiples,
    )


def _polynomial_rows(record: Record, factor: int | None, share: int, marks_unproved: bool) -> list[Row]:
    mark = "^{*}" if marks_unproved and record["status"] == "checked" else ""
    if record["polynomial"]:
        formulas = polynomial_rows(record["polynomial"], factor=factor, share=share)
    else:
        formulas = [_not_found(record)]
    return _zipped([Latex(f"${record['D']}{mark}$")], formulas)


def _side_by_side(entries: list[list[Row]], columns: int) -> list[Row]:
    """Entries run down the first column, then down the next."""
    height = math.ceil(len(entries) / columns)
    rows = []
    for index in range(height):
        neighbours = entries[index::height]
        neighbours += [[]] * (columns - len(neighbours))
        rows += [sum(cells, ()) for cells in itertools.zip_longest(*neighbours, fillvalue=(BLANK, BLANK))]
    return rows


def _principal_point(record: Record) -> Record | None:
    """The principal class's point, if it was found and has infinite order."""
    return next((point for point in record.get("points", [])[:1] if point["status"] == "checked"), None)


def _point_rows(record: Record, has_multiples: bool) -> list[Row]:
    if point := _principal_point(record):
        multiple = [Latex(f"${point['multiple']}$")]
        x, y = (polynomial_rows(point[name], share=2) for name in ("x_minpoly", "y_minpoly"))
    else:
        principal = (record["points"] or [record])[0]
        multiple, y = [], []
        x = [Latex(r"\textit{torsion}") if principal["status"] == "torsion" else _not_found(principal)]
    return _zipped([Latex(f"${record['D']}$")], *[multiple] * has_multiples, x, y)


def _zipped(*columns: list[Latex]) -> list[Row]:
    return list(itertools.zip_longest(*columns, fillvalue=BLANK))


def _not_found(record: Record) -> Latex:
    reason = textwrap.shorten(record["reason"], LONGEST_REASON, placeholder=" ...")
    return Latex(rf"\textit{{not found: {escape(reason)}}}")


def _describe_discriminants(selection: Selection) -> Latex:
    low, high = selection.min_disc, selection.max_disc
    if low == high:
        return Latex(f"$D = {low}$")
    if selection.listed:
        return Latex(rf"selected $D$ from ${low}$ to ${high}$")
    return Latex(rf"${low} \le D \le {high}$" if low > 1 else rf"$D \le {high}$")
