"""The terms of a polynomial that drdpy itself wrote. Other people's text goes through `drdpy.reading`."""

import re
from typing import NamedTuple

from drdpy.errors import InputError

_TERM = re.compile(r"(-?)(?:([0-9]+)(?:/([0-9]+))?(?:\*(?=x)|$)|(?=x))(x(?:\^([0-9]+))?)?")


class Term(NamedTuple):
    """±numerator/denominator·x^degree. The numbers stay text, as they may have thousands of digits."""

    negative: bool
    numerator: str
    denominator: str
    degree: int


def split_terms(polynomial: str) -> list[Term]:
    """The terms of text such as `5*x^2 - x + 1/2`, the highest first."""
    terms = []
    for text in polynomial.replace(" - ", " + -").split(" + "):
        if not (match := _TERM.fullmatch(text)):
            raise InputError(f"a stored result holds {text[:40]!r}, which is no term of a polynomial")
        sign, numerator, denominator, power, exponent = match.groups()
        terms.append(Term(bool(sign), numerator or "1", denominator or "1", int(exponent or bool(power))))
    return terms


def degree(polynomial: str) -> int:
    return split_terms(polynomial.partition(" ")[0])[0].degree
