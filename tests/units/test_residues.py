"""The Riemann product along lines, against its definition."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import order_pairs

from drdpy import ComputationError, Form
from drdpy.arithmetic.classes import narrow_class_group
from drdpy.units import residues
from drdpy.units.residues import smoothing_element, unit_residue


@given(order_pairs | st.sampled_from([(12, 101), (2901, 101), (321, 211)]), st.data())
def test_the_lines_give_the_product_over_all_residues(pair, data):
    (D, p), form = pair, data.draw(st.sampled_from(narrow_class_group(pair[0]).forms))
    beta = smoothing_element(D, p)
    assert unit_residue(form, p, beta) == unit_residue(form, p, beta, direct=True)


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize(
    "changes",
    [{"first_trace": 2}, {"first_trace": 1, "last_trace": -1}, {"norm": 1}],
    ids=["constant", "ends", "norm"],
)
def test_a_measure_that_is_not_integral_is_refused(changes, direct, monkeypatch):
    honest = residues.fan_from

    def changed(form, ray):
        fan = honest(form, ray)
        if ray == (1, 0):
            return fan
        return fan._replace(**{name: getattr(fan, name) + 12 ** (name == "norm") * by for name, by in changes.items()})

    monkeypatch.setattr(residues, "fan_from", changed)
    with pytest.raises(ComputationError, match="not integral"):
        unit_residue(Form(1, 19, 10), 7, (27, 2), direct=direct)


@pytest.mark.parametrize("direct", [False, True])
def test_a_smoothing_ray_of_the_wrong_norm_is_refused(direct, monkeypatch):
    monkeypatch.setattr(residues, "norm", lambda D, beta: 463 + 288)
    with pytest.raises(ComputationError, match="not integral"):
        unit_residue(Form(1, 19, 10), 7, (27, 2), direct=direct)
