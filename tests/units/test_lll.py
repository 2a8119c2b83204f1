"""Algorithm 5 gives the default route's answer, from one logarithm and no residue."""

import pytest
from paper import UNITS

from drdpy import brumer_stark_unit, eligible_pairs
from drdpy.arithmetic.classes import narrow_class_group
from drdpy.errors import PrecisionError
from drdpy.units import conjugates, lll


@pytest.mark.parametrize("pair", UNITS)
def test_the_papers_units(pair):
    unit = brumer_stark_unit(*pair, method="lll")
    assert (unit.status, unit.method) == ("checked", "lll")
    assert unit.twists == brumer_stark_unit(*pair).twists
    assert UNITS[pair] in unit.twists


def test_both_routes_agree_on_small_pairs_with_every_number_of_twists():
    counts = set()
    for pair in [*eligible_pairs(range(350), [2, 3, 5, 7, 13]), (12, 101)]:
        twists = brumer_stark_unit(*pair, method="lll").twists
        assert twists == brumer_stark_unit(*pair).twists, pair
        counts.add(len(twists))
    assert counts == {2, 4, 6, 12}


def test_one_series_is_computed_and_no_conjugate(monkeypatch):
    expected, honest, computed = brumer_stark_unit(321, 7).twists, lll.constant_terms, []

    def recorded(forms, *arguments):
        computed.extend(forms)
        return honest(forms, *arguments)

    monkeypatch.setattr(lll, "constant_terms", recorded)
    monkeypatch.delattr(conjugates, "rational_twists")
    assert brumer_stark_unit(321, 7, method="lll").twists == expected
    assert len(computed) == 1


def test_the_weights_are_the_newton_polygon():
    """The valuations for D = 321 are ±9, ±3, ±3."""
    assert lll.newton_weights(narrow_class_group(321)) == [15, 6, 3, 0]
    weights = lll.newton_weights(narrow_class_group(8441))
    assert all(a % 3**w == 0 for a, w in zip(UNITS[8441, 3], weights, strict=False))


def test_the_chosen_conjugate_lies_outside_the_p_adic_rationals():
    group = narrow_class_group(321)
    root = conjugates.rational_twists(group, 7, 40)[0].roots[lll.chosen_class(group)]
    assert root != root.conjugate()
    assert abs(root.valuation) == 3


def test_too_few_digits_give_no_polynomial():
    with pytest.raises(PrecisionError, match="no polynomial"):
        lll.recognised_twists(narrow_class_group(321), 7, 10)


def test_the_precision_rises_by_itself(monkeypatch):
    monkeypatch.setattr(lll, "sufficient_precision", lambda group, p: 13)
    unit = brumer_stark_unit(321, 7, method="lll")
    assert unit.precision > 13
    assert unit.twists == brumer_stark_unit(321, 7).twists


@pytest.mark.parametrize(("digits", "cause"), [(3, "even with"), (10**6, "beyond the limit")])
def test_it_gives_up_with_a_reason(monkeypatch, digits, cause):
    monkeypatch.setattr(lll, "sufficient_precision", lambda group, p: digits)
    unit = brumer_stark_unit(321, 7, method="lll")
    assert unit.status == "not-found"
    assert cause in unit.reason


@pytest.mark.parametrize("pair", [(321, 7), (205, 2)])
def test_its_answer_can_be_proved(pair):
    assert brumer_stark_unit(*pair, method="lll", prove=True).status == "proved"
