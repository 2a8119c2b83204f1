"""The class field of a class group of exponent 1 or 2, which square roots generate."""

from collections.abc import Iterable

from flint import fmpz_poly


def square_roots_polynomial(discriminants: Iterable[int]) -> list[int]:
    """Π (x ± √d_1 ± √d_2 ± …), for fundamental discriminants, with d/4 in place of an even d."""
    x = polynomial = fmpz_poly([0, 1])
    for d in discriminants:
        radicand, u, v = d if d % 2 else d // 4, fmpz_poly(), fmpz_poly()
        for coefficient in reversed(polynomial.coeffs()):  # Horner's rule gives its value u + v√d at x + √d.
            u, v = u * x + v * radicand + coefficient, v * x + u
        polynomial = u * u - v * v * radicand
    return [int(coefficient) for coefficient in reversed(polynomial.coeffs())]
