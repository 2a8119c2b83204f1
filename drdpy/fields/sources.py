"""Which Brumer-Stark unit gives a class field most cheaply."""

import itertools
from typing import NamedTuple

import gmpy2

from drdpy.arithmetic.classes import NarrowClassGroup, narrow_class_group
from drdpy.arithmetic.pairs import has_unit_of_negative_norm, is_inert
from drdpy.engines.choice import unit_seconds


class Source(NamedTuple):
    """The unit of an order, given by its class group, at an inert prime."""

    group: NarrowClassGroup
    p: int


def cheapest_source(D: int) -> Source:
    """The unit of the order itself, or of a suborder if it has a unit of norm −1.

    −1 is no square modulo 3 or 4, so the suborders of index 3 and 4 have no such unit, and for even D neither has
    that of index 2. For one order the cost grows with p, so only its least inert prime competes.
    """
    indices = (1,) if not has_unit_of_negative_norm(D) else (3, 4) if D % 2 else (2, 3)
    sources = [Source(narrow_class_group(D * f * f), _least_inert_prime(D * f * f)) for f in indices]
    return min(sources, key=lambda source: unit_seconds(*source))


def _least_inert_prime(D: int) -> int:
    return next(q for q in itertools.count(2) if is_inert(D, q) and gmpy2.is_prime(q))
