"""Arithmetic on sparse polynomials over Q or Q(√D) that stops as soon as a result grows too large."""

import math
from typing import Any

from gmpy2 import is_square, isqrt, lcm, mpq, mpz

from drdpy.errors import InputError

MAX_DEGREE = 5000
MAX_DIGITS = 100_000
# Machine words of arithmetic for one polynomial: a few times what the longest expanded one needs.
MAX_WORK = 4_000_000

_MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))
# What the interpreter spends on one coefficient, however small, in the same unit.
_OVERHEAD = 16
_TOO_LONG = f"a number has more than the limit of {MAX_DIGITS:,} digits"
_TOO_HIGH = f"the degree is above the limit of {MAX_DEGREE:,}"

# (k, s) ↦ the rational coefficient of x^k·√D^s, with s = 0 or 1, and without zero coefficients.
Terms = dict[tuple[int, int], Any]
ONE, ROOT, VARIABLE = (0, 0), (0, 1), (1, 0)


def degree(terms: Terms) -> int:
    """The degree, which is 0 for every constant."""
    return max(terms, default=ONE)[0]


def require_small_denominator(terms: Terms) -> None:
    """Clearing denominators must not make a short text enormous."""
    common = mpz(1)
    for denominator in {coefficient.denominator for coefficient in terms.values()}:
        common = lcm(common, denominator)
        if common.bit_length() > _MAX_BITS:
            raise InputError(f"the common denominator has more than the limit of {MAX_DIGITS:,} digits")


class Expansion:
    """The operations that expand one polynomial. They share one allowance of work."""

    def __init__(self, D: int = 0) -> None:
        self._D = D
        self._work = 0

    def number(self, digits: str) -> Terms:
        if len(digits) > MAX_DIGITS:
            raise InputError(_TOO_LONG)
        value = mpq(mpz(digits, 10))
        return {ONE: value} if value else {}

    def square_root(self, digits: str) -> Terms:
        """√n, which is √(nD)/D times √D. No digits stand for D."""
        n = self.number(digits).get(ONE, mpq(0)).numerator if digits else self._D
        if is_square(n):
            return self.number(str(isqrt(n)))
        if not is_square(n * self._D):
            raise InputError(f"sqrt({n!s:.20}) does not lie in Q(sqrt({self._D}))")
        return {ROOT: mpq(isqrt(n * self._D), self._D)}

    def add_to(self, total: Terms, terms: Terms) -> None:
        for monomial, coefficient in terms.items():
            self._accumulate(total, monomial, coefficient)

    def product(self, first: Terms, second: Terms) -> Terms:
        if degree(first) + degree(second) > MAX_DEGREE:
            raise InputError(_TOO_HIGH)
        total: Terms = {}
        for (i, r), a in first.items():
            for (j, s), b in second.items():
                self._accumulate(total, (i + j, r ^ s), a * b * self._D if r & s else a * b)
        return total

    def quotient(self, dividend: Terms, divisor: Terms) -> Terms:
        if not divisor:
            raise InputError("it divides by zero")
        if degree(divisor):
            raise InputError("it divides by the variable, so it is not a polynomial")
        if ROOT in divisor:
            conjugate = divisor | {ROOT: -divisor[ROOT]}
            dividend, divisor = self.product(dividend, conjugate), self.product(divisor, conjugate)
        return self.product(dividend, {ONE: 1 / divisor[ONE]})

    def negative(self, terms: Terms) -> Terms:
        return self.product(terms, {ONE: mpq(-1)})

    def power(self, base: Terms, exponent: int) -> Terms:
        if exponent < 0:
            base, exponent = self.quotient(self.number("1"), base), -exponent
        if degree(base) * exponent > MAX_DEGREE:
            raise InputError(_TOO_HIGH)
        if exponent > _MAX_BITS:
            raise InputError(f"an exponent is above the limit of {_MAX_BITS:,}")
        if base == {VARIABLE: 1}:
            return {(exponent, 0): mpq(1)}
        result = self.number("1")
        for bit in f"{exponent:b}":
            result = self.product(result, result)
            if bit == "1":
                result = self.product(result, base)
        return result

    def _accumulate(self, total: Terms, monomial: tuple[int, int], summand: Any) -> None:
        value = total.pop(monomial, 0) + summand
        if value:
            total[monomial] = value
        bits = max(part.bit_length() for q in (value, summand) for part in (q.numerator, q.denominator))
        if bits > _MAX_BITS:
            raise InputError(_TOO_LONG)
        self._work += _OVERHEAD + bits // 64
        if self._work > MAX_WORK:
            raise InputError("expanding it would pass the limit on work; write it out term by term")
