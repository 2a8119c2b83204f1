"""Step 2, continued: the elements of O_F that the certified roots determine."""

import math
from collections.abc import Iterator, Sequence

import gmpy2
from flint import fmpz, fmpz_mat, fmpz_poly

from drdpy.arithmetic.padic import PAdic
from drdpy.arithmetic.pairs import conductor
from drdpy.units.proof.algebra import Element, times
from drdpy.units.proof.discs import Discs, inverse

# A time limit cannot strike inside FLINT, so one product of matrices does about this many products of limbs.
LIMB_PRODUCTS = 10**9


def interpolation_bound(coefficients: Sequence[int]) -> int:
    """2h·M², M = Σ |a_i|: a bound on the coefficients of Σ w_A·C_A at every complex place, if |w_A| ≤ 2M.

    A coefficient of C_A = P(x)/(x − ε_A) is a_0·ε^j + … + a_j, and also −(a_(j+1)/ε + … + a_h/ε^(h−j)). One of
    the two shows that it is at most M. So is a·ε, by Cauchy's bound.
    """
    size: int = sum(map(abs, coefficients))
    return 2 * (len(coefficients) - 1) * size * size


class CertifiedRoots:
    """The roots ε_A of P in F_p, each proved to lie in the disc of its hint, and known modulo p^N.

    `scaled` lists b·ε_A, and `cofactors[A]` the coefficients of C_A, leading one first; b is `denominator`.
    All of these are algebraic integers.
    """

    def __init__(self, coefficients: Sequence[int], hints: Sequence[PAdic]) -> None:
        discs = Discs(coefficients, hints)
        self.coefficients = list(coefficients)
        self.field = discs.field
        self.conductor = conductor(self.field.D)
        p, pole = fmpz(self.field.p), max(0, -min(discs.valuations))
        prime_to_p = int(gmpy2.remove(coefficients[0], self.field.p)[0])
        self.denominator = prime_to_p * self.field.p**pole
        self.digits = max(self._reading_digits(), _naming_digits(discs, pole), *(hint.digits for hint in hints))
        self.modulus = p**self.digits
        self.scaled: list[Element] = []
        self.cofactors: list[list[Element]] = []
        for A, v in enumerate(discs.valuations):
            x, y = unit = discs.unit(A, self.digits)
            scale = prime_to_p * p ** (pole + v)
            self.scaled.append((x * scale % self.modulus, y * scale % self.modulus))
            self.cofactors.append(self._cofactor(unit, v))
        self._matrices = _matrices([cofactor[::-1] for cofactor in self.cofactors])

    def times(self, left: Element, right: Element) -> Element:
        """A product modulo p^N."""
        x, y = times(self.field.D, left, right)
        return x % self.modulus, y % self.modulus

    def interpolants(self, weights: Sequence[Sequence[Element]]) -> Iterator[Element]:
        """For each list of weights, the polynomial over Z[θ] that is f·Σ w_A·C_A modulo p^N. Its value at ε_A is
        near w_A·f·P′(ε_A). If the sum lies in O_F[x] and |w_A| ≤ 2M at every complex place, they are equal."""
        limbs = self.modulus.bit_length() // 64 + 1
        rows = max(1, LIMB_PRODUCTS // (len(self.scaled) * limbs) ** 2)
        for start in range(0, len(weights), rows):
            parts = times(self.field.D, _matrices(weights[start : start + rows]), self._matrices)
            for u, v in zip(parts[0].tolist(), parts[1].tolist(), strict=True):
                yield fmpz_poly(self.exact(u)), fmpz_poly(self.exact(v))

    def exact(self, coordinates: Sequence[fmpz]) -> list[fmpz]:
        """The least integers that are f times these modulo p^N. The conductor f carries O_F into Z[θ]."""
        half = self.modulus // 2
        return [(entry * self.conductor + half) % self.modulus - half for entry in coordinates]

    def _reading_digits(self) -> int:
        """An element of Z[θ] that is at most B at both real places has coordinates of at most 2B, so it is known
        from p^N > 4B. The largest to be read is the square of a resolvent, at most f²·h²·M²."""
        bound = self.conductor**2 * len(self.coefficients) * interpolation_bound(self.coefficients)
        return int(math.log(4 * bound, self.field.p)) + 2  # One digit covers the logarithm's rounding.

    def _cofactor(self, unit: Element, valuation: int) -> list[Element]:
        """C_A by synthetic division, from the end at which no digit is lost."""
        scale = fmpz(self.field.p) ** abs(valuation)
        x, y = unit if valuation >= 0 else inverse(self.field.D, unit, self.modulus)
        point = x * scale % self.modulus, y * scale % self.modulus
        if valuation >= 0:
            quotient = [(fmpz(self.coefficients[0]), fmpz())]
            for coefficient in self.coefficients[1:-1]:
                x, y = self.times(quotient[-1], point)
                quotient.append((x + coefficient, y))
            return quotient
        quotient, x, y = [], fmpz(), fmpz()
        for coefficient in self.coefficients[:0:-1]:
            x, y = self.times((x - coefficient, y), point)
            quotient.append((x, y))
        return quotient[::-1]


def _naming_digits(discs: Discs, pole: int) -> int:
    """N such that an error O(p^N) in the coefficients of G leaves G(ε_A)/bP′(ε_A) in the disc of the same root.

    The error in G(ε_A) is O(p^N·ε_A^(h−1)) at worst, ord b is `pole`, and the smallest disc is that of a root
    of the greatest valuation, to `depth` digits.
    """
    powers = len(discs.hints) - 1
    loss = max(discs.derivative_valuation(A) - powers * min(v, 0) for A, v in enumerate(discs.valuations))
    return loss + pole + max(discs.valuations) + discs.depth


def _matrices(rows: Sequence[Sequence[Element]]) -> Element:
    return fmpz_mat([[x for x, _ in row] for row in rows]), fmpz_mat([[y for _, y in row] for row in rows])
