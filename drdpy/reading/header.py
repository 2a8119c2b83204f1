"""The header of a table of units or points: which column holds what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from drdpy.errors import InputError
from drdpy.reading.numbers import plain_symbols

LONGEST_NAME = 200
# The names that a column may have, in lower case and without spaces or punctuation.
COLUMN_NAMES = {
    "D": ("d", "disc", "discriminant"),
    "p": ("p", "prime"),
    "polynomial": ("polynomial", "pol", "poly", "minpoly", "minimalpolynomial", "pd"),
    "ell": ("ell", "smooth", "smoothing"),
    "convention": ("convention",),
    "power": ("power", "k"),
    "root": ("root", "r"),
    "x_minpoly": ("xminpoly", "x"),
    "y_minpoly": ("yminpoly", "y"),
    "curve": ("curve", "ainvariants", "ainvs"),
    "label": ("label",),
    "sign": ("sign",),
    "form": ("form",),
    "multiple": ("multiple", "m"),
    "status": ("status",),
}
# These name the polynomial only where no other column holds one.
WEAK_NAMES = ("coefficients", "coeffs", "charpoly", "characteristicpolynomial", "px", "pdx", "fx", "unit")
COLUMNS = {
    "unit": ("D", "p", "polynomial", "ell", "convention", "power", "root"),
    "point": ("D", "p", "x_minpoly", "y_minpoly", "curve", "label", "sign", "form", "multiple", "status"),
}
POLYNOMIALS = ("polynomial", "x_minpoly", "y_minpoly")
_COLUMN_OF = {name: column for column, names in COLUMN_NAMES.items() for name in names}


@dataclass(frozen=True)
class Header:
    """`kind` is `unit` or `point`. `width` counts all columns.

    `blocks` has the positions of the known columns, once for each of the tables that stand side by side.
    """

    kind: str
    blocks: tuple[dict[str, int], ...]
    width: int


def parse_header(names: Sequence[str]) -> Header | None:
    """The header that these cells are, if they name D and either a polynomial or both X and Y."""
    columns = known_columns(names)
    if "D" not in columns or not _has_polynomials(columns):
        return None
    kind = "unit" if "polynomial" in columns else "point"
    if kind == "unit" and {"x_minpoly", "y_minpoly"} <= set(columns):
        raise InputError("the header names both a polynomial and X and Y; keep units and points apart")
    blocks: list[dict[str, int]] = [{} for _ in range(columns.count("D"))]
    for column in COLUMNS[kind]:
        positions = [i for i, other in enumerate(columns) if other == column]
        if len(positions) == 1 and column not in POLYNOMIALS:
            positions *= len(blocks)
        if positions and len(positions) != len(blocks):
            repeated = column if len(positions) > len(blocks) else "D"
            raise InputError(f"the header has more than one column for {repeated}; rename or remove the others")
        for block, position in zip(blocks, positions, strict=False):
            block[column] = position
    return Header(kind, tuple(blocks), len(columns))


def known_columns(names: Sequence[str]) -> list[str | None]:
    """The column that each name stands for. `P` is the polynomial beside `p`, and so it is if nothing else is."""
    words = [re.sub(r"[\W_]", "", plain_symbols(name[:LONGEST_NAME])) for name in names]
    columns = ["ell" if word == "l" else _COLUMN_OF.get(word.lower()) for word in words]
    lowered = {word.lower() for word in words}
    for i, word in enumerate(words):
        if word == "P" and "p" in words:
            columns[i] = "polynomial"
        elif word.lower() in ("x", "y") and f"{word.lower()}minpoly" in lowered:
            columns[i] = None
    for weak in (*WEAK_NAMES, "P"):
        if not _has_polynomials(columns):
            matches = (weak in (word, word.lower()) for word in words)
            columns = ["polynomial" if match else column for match, column in zip(matches, columns, strict=True)]
    return columns


def _has_polynomials(columns: Sequence[str | None]) -> bool:
    return "polynomial" in columns or {"x_minpoly", "y_minpoly"} <= set(columns)
