"""What a row claims: its cells as numbers and polynomials."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from drdpy.errors import InputError
from drdpy.reading.coefficients import as_polynomial
from drdpy.reading.numbers import parse_integer, parse_integers, plain_symbols
from drdpy.reading.polynomial import parse_polynomial, parse_quadratic_polynomial
from drdpy.reading.rows import Row
from drdpy.reading.text import quoted

Value = TypeVar("Value")

LONGEST_GAP = 10_000
# What people put where they have no value.
_GAP = re.compile(
    r"(?i)[\s$(\[]*+(?:[-?*.…_×✗]*+|#?n\.?/?a\.?|none|null|nan|missing|unknown|tb[ad]|<na>|\\n"
    r"|\\(?:[cl]?dots|text(?:em|en)dash|times))[\s$)\]]*+|\W{0,3}not[- ](?:found|computed|known|available)\b.*"
)
_LABEL = re.compile(r"[0-9]{1,9}\.?[a-z]{1,4}[0-9]{0,2}")
_SIGNS = {**dict.fromkeys(("plus", "+", "1", "+1"), "plus"), **dict.fromkeys(("minus", "-", "-1"), "minus")}


@dataclass(frozen=True)
class PointEntry:
    """The polynomials are empty for a torsion point. None stands for an absent column or an empty cell.

    `curve` is five a-invariants or a label, and `sign` is `plus` or `minus`.
    """

    x_minpoly: list[Fraction]
    y_minpoly: list[Fraction]
    curve: tuple[int, ...] | str | None
    form: tuple[int, ...] | None
    multiple: int | None
    label: str | None = None
    sign: str | None = None


@dataclass(frozen=True)
class SmoothingEntry:
    """`choice` is the prime ℓ or a convention's name. `exponent` is power/root, if the row gives either."""

    choice: int | str
    exponent: Fraction | None


def is_gap(cell: str) -> bool:
    """Whether the cell is empty, or says so with a sign such as `-`, `?` or `N/A`."""
    return len(cell) < LONGEST_GAP and bool(_GAP.fullmatch(plain_symbols(cell).replace("\n", " ")))


def read_integer(row: Row, column: str) -> int:
    """The cell of D or p. Like every reader here, it raises an InputError that names the column."""
    return _parsed(row, column, parse_integer)


def read_polynomial(row: Row, column: str, *, constant_first: bool = False) -> list[Fraction]:
    """The coefficients, leading one first; none for `0` or a gap. `constant_first` is the order of a list."""
    return _optional(row, column, lambda text: parse_polynomial(as_polynomial(text, constant_first))) or []


def read_quadratic_polynomial(row: Row, D: int) -> list[tuple[Fraction, Fraction]]:
    """A smoothed unit's coefficients a + b√D, leading one first; none for `0` or a gap."""
    return _optional(row, "polynomial", lambda text: parse_quadratic_polynomial(as_polynomial(text), D)) or []


def read_smoothing(row: Row) -> SmoothingEntry | None:
    """How the row's unit is smoothed, or None if it is not."""
    choice, convention = _optional(row, "ell", _integer_or_name), _optional(row, "convention", _name)
    if convention not in (None, "dasgupta", "darmon-dasgupta"):
        raise InputError(f"convention: {quoted(convention or '')} is neither `dasgupta` nor `darmon-dasgupta`")
    if convention == "darmon-dasgupta":
        if choice not in (None, 2, convention):
            raise InputError(f"ell: Darmon and Dasgupta smooth at 2, not at {quoted(str(choice))}")
        choice = convention
    if choice is None:
        if convention:
            raise InputError("ell: Dasgupta's convention needs a smoothing prime")
        return None
    power, root = (_optional(row, column, _positive) for column in ("power", "root"))
    return SmoothingEntry(choice, Fraction(power or 1, root or 1) if power or root else None)


def read_point(row: Row, *, constant_first: bool = False) -> PointEntry | None:
    """The point, or None if the row leaves it out. The word `torsion` may stand for the status or for X."""
    words = {column: row.cells.get(column, "")[:20].lower() for column in ("status", "x_minpoly", "y_minpoly")}
    x_minpoly, y_minpoly = (
        [] if words[column] == "torsion" else read_polynomial(row, column, constant_first=constant_first)
        for column in ("x_minpoly", "y_minpoly")
    )
    if bool(x_minpoly) != bool(y_minpoly):
        raise InputError("only one of the polynomials of x and y is given")
    is_torsion = "torsion" in words.values()
    if is_torsion and x_minpoly:
        raise InputError("the status is `torsion`, so the polynomials must be empty")
    if not x_minpoly and not is_torsion:
        return None
    multiple = _optional(row, "multiple", parse_integer if is_torsion else _positive)
    curve = _optional(row, "curve", lambda text: _label(text) or parse_integers(text, 5))
    form = _optional(row, "form", lambda text: parse_integers(text, 3))
    sign = _parsed(row, "sign", _sign)
    return PointEntry(x_minpoly, y_minpoly, curve, form, multiple, _optional(row, "label", _label), sign)


def _positive(text: str) -> int:
    if (value := parse_integer(text)) < 1:
        raise InputError(f"{value} is not positive")
    return value


def _name(text: str) -> str:
    return re.sub(r"[-_\s]+", "-", plain_symbols(text[:100]).lower())


def _integer_or_name(text: str) -> int | str:
    return "darmon-dasgupta" if _name(text) == "darmon-dasgupta" else parse_integer(text)


def _label(text: str) -> str | None:
    """A curve's label. Any other text in a column of that name is the user's own."""
    return label if _LABEL.fullmatch(label := plain_symbols(text[:100]).removeprefix("'").lower()) else None


def _sign(text: str) -> str | None:
    word = plain_symbols(text[:100]).strip("$' ").lower()
    if word not in _SIGNS and not is_gap(word):
        raise InputError(f"{quoted(text)} is neither `plus` nor `minus`")
    return _SIGNS.get(word)


def _optional(row: Row, column: str, parse: Callable[[str], Value]) -> Value | None:
    return None if is_gap(row.cells.get(column, "")) else _parsed(row, column, parse)


def _parsed(row: Row, column: str, parse: Callable[[str], Value]) -> Value:
    try:
        return parse(row.cells.get(column, ""))
    except InputError as error:
        raise InputError(f"{column}: {error}") from None
