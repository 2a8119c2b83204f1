"""The class field of the points, where it comes from a unit."""

import pytest

from drdpy import ComputationError
from drdpy.arithmetic.class_field import narrow_class_field
from drdpy.backends.pari_backend import PariBackend
from drdpy.fields import hilbert
from drdpy.fields.absolute import class_field_from_unit, has_large_cyclic_piece
from drdpy.fields.hilbert import HilbertClassField
from drdpy.points.curves import resolve_curve
from drdpy.points.field import number_field
from drdpy.points.problem import Problem


@pytest.mark.parametrize("D", [5, 12, 40, 105, 148, 189, 229, 321, 401])
def test_the_unit_and_pari_give_one_field(D):
    assert number_field(D, class_field_from_unit(D)).polynomial == number_field(D, narrow_class_field(D)).polynomial


@pytest.mark.parametrize(("D", "is_large"), [(1129, False), (2296, False), (1297, True), (4009, True), (2305, True)])
def test_only_a_large_prime_power_counts(D, is_large):
    """The exponents of these narrow class groups are 9, 6, 11, 22 and 16."""
    assert has_large_cyclic_piece(D) == is_large


def test_the_backend_is_not_asked_for_a_field_with_a_large_piece(monkeypatch):
    monkeypatch.setattr(PariBackend, "narrow_class_field", lambda *_: pytest.fail("the backend was asked"))
    problem = Problem(1297, 11, resolve_curve("11a1"), PariBackend())
    assert len(problem.field.galois_group) == 11
    assert problem.steps == {}


def test_a_field_that_is_not_found_says_why(monkeypatch):
    monkeypatch.setattr(hilbert, "hilbert_class_field", lambda D, **_: HilbertClassField(D, True, reason="too tall"))
    with pytest.raises(ComputationError, match="D = 8441 was not found: too tall"):
        class_field_from_unit(8441)
