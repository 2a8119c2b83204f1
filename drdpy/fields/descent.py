"""The class field of an order with a unit of norm −1, from the Brumer-Stark unit of a suborder that has none."""

import math
from collections.abc import Sequence

from drdpy.arithmetic.classes import NarrowClassGroup
from drdpy.arithmetic.forms import Form
from drdpy.arithmetic.padic import LocalField, PAdic
from drdpy.errors import PrecisionError
from drdpy.units.conjugates import GUARD_BITS


def extended_form(form: Form, D: int) -> Form:
    """The form of the ideal's extension to the order of discriminant D, from a suborder of prime-power index f.

    The form is equivalent to some (a, f·b, f²·c) with a prime to f, and then the extension is (a, b, c).
    """
    f = math.isqrt(form.discriminant // D)
    equivalents = (form.transformed(matrix) for matrix in ((1, 0, 0, 1), (0, -1, 1, 0), (1, 0, 1, 1)))
    a, middle, _ = next(other for other in equivalents if math.gcd(other.a, f) == 1)
    b = (middle + 2 * a * ((f * (D % 2) - middle) // 2 * pow(a, -1, f))) // f
    return Form(a, b, (b * b - D) // (4 * a))


def traces(units: Sequence[PAdic], suborder: NarrowClassGroup, group: NarrowClassGroup) -> list[PAdic]:
    """η_A = Σ ε_C over the classes C of the suborder that extend to A, in the coordinates of the larger order."""
    field, f = LocalField(group.D, units[0].field.p), math.isqrt(suborder.D // group.D)
    offset = (suborder.D % 2 - f * (group.D % 2)) // 2  # The suborder's θ is offset + fθ.
    fibres: list[list[PAdic]] = [[] for _ in group.forms]
    for form, unit in zip(suborder.forms, units, strict=True):
        x, y = unit.shifted(-unit.valuation).pair
        moved = field.element(x + offset * y, f * y, unit.digits).shifted(unit.valuation)
        fibres[group.index(extended_form(form, group.D))].append(moved)
    return [sum(fibre[1:], fibre[0]) for fibre in fibres]


def integer_polynomial(roots: Sequence[PAdic], radius: int) -> list[int]:
    """Π p^k·(x − η) in Z[x], with p^k the denominator of η, for roots of at most `radius` at every complex place."""
    field = roots[0].field
    height = sum(max(-root.valuation, 0) for root in roots)
    product = [field.rational(field.p**height, max(root.digits for root in roots))]
    for root in roots:
        moved = [coefficient * -root for coefficient in product]
        product = [product[0], *(high + low for high, low in zip(product[1:], moved, strict=False)), moved[-1]]
    bound = field.p**height * (1 + radius) ** len(roots)
    pairs = [coefficient.smallest_pair() for coefficient in product]
    known = field.p ** min(coefficient.precision for coefficient in product)
    if known < bound << GUARD_BITS or any(y or abs(x) > bound for x, y in pairs):
        raise PrecisionError("the guard digits of the traces do not vanish")
    return [x for x, _ in pairs]
