"""A cell that lists a polynomial's coefficients, such as `[3, 5, 3]`."""

import re

from drdpy.errors import InputError
from drdpy.reading.expansion import MAX_DEGREE
from drdpy.reading.numbers import plain_symbols
from drdpy.reading.tokens import require_short, tokenise

_BRACKETS = re.compile(r"(Pol|Polrev)\(\s*\[(.*)\]\s*\)|()(?:\[(.*)\]~?|\((.*)\)|\\?\{(.*?)\\?\})", re.DOTALL)
# Without brackets, `1,234,567` and `1 234 567` are numbers.
_BARE = re.compile(r"-?[0-9/]++(?:(?:\s*+[,;]\s*+|\s++)-?[0-9/]++){2,}+")
_GROUPED = re.compile(r"-?[0-9]{1,3}(?:[, ][0-9]{3})++")


def as_polynomial(cell: str, constant_first: bool = False) -> str:
    """The cell as the text of a polynomial. A list starts with the leading coefficient, unless told otherwise."""
    function, entries = _listed(cell)
    if not entries:
        return cell
    if len(entries) > MAX_DEGREE + 1:
        raise InputError(f"the degree is above the limit of {MAX_DEGREE:,}")
    for entry in entries:
        kinds = [token.kind for token in tokenise(entry)]
        if "variable" in kinds or kinds == ["end"]:
            raise InputError("a list of coefficients must hold numbers only")
    if function == "Polrev" or (constant_first and not function):
        entries.reverse()
    return " + ".join(f"({entry})*x^{k}" for k, entry in enumerate(reversed(entries)))


def has_two_orders(cell: str) -> bool:
    """Whether the cell is a list that does not say at which end it starts."""
    function, entries = _listed(cell)
    return not function and entries != entries[::-1]


def _listed(cell: str) -> tuple[str, list[str]]:
    """PARI's function around the list, if any, and the entries; none if the cell is no list."""
    require_short(cell)
    if "^" in cell and "," not in cell and ";" not in cell:
        return "", []
    text = plain_symbols(cell).strip("$ ")
    if _BARE.fullmatch(text) and not _GROUPED.fullmatch(text):
        return "", re.split(r"[\s,;]+", text)
    if not (match := _BRACKETS.fullmatch(text)):
        return "", []
    inner = match[match.lastindex or 0].strip()
    if re.search("[,;]", inner):
        # A parenthesis around one expression with a decimal comma is no list.
        return (
            ("", [])
            if "x" in inner and text[0] != "["
            else (match[1] or "", re.split("[,;]", inner, maxsplit=MAX_DEGREE + 1))
        )
    return "", inner.split() if text[0] == "[" and re.fullmatch(r"-?[0-9/]++(?:\s++-?[0-9/]++)*+", inner) else []
