"""Hypothesis strategies that several test files share."""

from hypothesis import strategies as st

from drdpy import Form, eligible_pairs
from drdpy.arithmetic.classes import narrow_class_group

PAIRS = eligible_pairs(range(1500), [2, 3, 5, 7, 13])
pairs = st.sampled_from(PAIRS)
order_pairs = st.sampled_from(eligible_pairs(range(1500), [2, 3, 5, 7, 13], orders=True))
discriminants = st.sampled_from(sorted({D for D, _ in PAIRS}))


@st.composite
def unimodular_matrices(draw):
    r, s, t, u = 1, 0, 0, 1
    for n in draw(st.lists(st.integers(-9, 9), max_size=6)):
        r, s, t, u = s, n * s - r, u, n * u - t
    return r, s, t, u


@st.composite
def forms_of(draw, D) -> Form:
    """Any form of discriminant D, seldom a reduced one."""
    return draw(st.sampled_from(narrow_class_group(D).forms)).transformed(draw(unimodular_matrices()))


forms = discriminants.flatmap(forms_of)
