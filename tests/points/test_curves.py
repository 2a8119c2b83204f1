import pytest
from paper import CURVES

from drdpy import InputError, optimal_curves
from drdpy.arithmetic.pari import pari
from drdpy.points.curves import choose_curve

# The primes below 200 that are conductors, with their numbers of isogeny classes.
CLASSES = {11: 1, 17: 1, 19: 1, 37: 2, 43: 1, 53: 1, 61: 1, 67: 1, 73: 1, 79: 1, 83: 1, 89: 2}
CLASSES |= {101: 1, 109: 1, 113: 1, 131: 1, 139: 1, 163: 1, 179: 1, 197: 1}


def test_every_rational_newform_below_200_gets_paris_strong_weil_curve():
    found = {p: curves for p in map(int, pari.primes([2, 200])) if (curves := optimal_curves(p))}
    assert {p: len(curves) for p, curves in found.items()} == CLASSES
    for p, curves in found.items():
        for curve in curves:
            model = pari.ellinit(list(curve))
            lattices = zip(*pari.ellweilcurve(model), strict=True)
            assert pari.ellglobalred(model)[0] == p
            assert [other.j() for other, lattice in lattices if list(lattice) == [1, 1]] == [model.j()]


def test_the_default_curves():
    assert [choose_curve(p).invariants for p in (11, 17, 19, 37)] == [
        *CURVES.values(),
        (0, 1, 1, -9, -15),
        (0, 1, 1, -23, -50),
    ]


@pytest.mark.parametrize(
    ("p", "curve", "cause"),
    [
        (13, None, "no rational newform"),
        (23, None, "no rational newform"),
        (17, CURVES[11], "conductor 11, which p = 17 does not divide; p must be 11"),
        (2, "20a1", "p = 2 divides more than once; p must be 5"),
        (3, "27a1", "no prime divides exactly once"),
        (11, (0, 0, 0, 0, 0), "singular"),
        (11, (0, -1, 1), "five integers"),
        (11, (0, 0, 0, 10**14 + 3, 10**14 + 7), "above the limit of 100,000"),
        (11, (0, 0, 0, 1, 100), "has conductor 4320064, which is above the limit"),
        (11, (0, 0, 0, 1, 10**99), "a-invariant is above the limit"),
        (11, "11b1", "unknown label 11b1: the curves of conductor 11 are 11a1 to 11a3"),
        (13, "13a1", "no elliptic curve has conductor 13"),
        (11, "11.a2", "LMFDB"),
        (11, "10001a1", "give the a-invariants"),
        (11, "system(1)", "neither a Cremona label"),
        (11, "0, x, 1, 0, 0", "neither a Cremona label"),
    ],
)
def test_a_curve_that_cannot_be_used_is_refused_with_its_cause(p, curve, cause):
    with pytest.raises(InputError, match=cause):
        choose_curve(p, curve)
