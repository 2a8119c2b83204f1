"""From a suborder's classes and units to those of the order."""

import itertools

import pytest

from drdpy.arithmetic.classes import narrow_class_group
from drdpy.arithmetic.forms import Form, prime_form
from drdpy.arithmetic.padic import PAdic
from drdpy.errors import PrecisionError
from drdpy.fields.descent import descended, extended_form
from drdpy.units.conjugates import rational_twists, sufficient_precision


@pytest.mark.parametrize(("D", "f"), [(40, 2), (40, 3), (145, 3), (145, 4), (148, 2), (229, 4), (401, 3), (1160, 3)])
def test_a_prime_ideal_extends_to_the_prime_with_the_same_root_of_D(D, f):
    group, suborder = narrow_class_group(D), narrow_class_group(D * f * f)
    for q, A in itertools.islice(suborder.split_primes(), 1, 40):
        b = next(b for b in range(D % 2, 2 * q, 2) if (f * b - prime_form(D * f * f, q).b) % q == 0)
        assert group.index(extended_form(suborder.forms[A], D)) == group.index(Form(q, b, (b * b - D) // (4 * q)))


def test_a_wrong_digit_of_a_unit_shows_in_the_guard_digits():
    group, suborder = narrow_class_group(229), narrow_class_group(9 * 229)
    unit = rational_twists(suborder, 2, sufficient_precision(suborder, 2))[0]
    assert len(descended(unit, suborder, group).coefficients) == 4
    first, *others = unit.roots
    wrong = first + PAdic(first.field, 1, 0, first.valuation + 5, first.precision)
    with pytest.raises(PrecisionError, match="guard digits"):
        descended(unit._replace(roots=[wrong, *others]), suborder, group)
