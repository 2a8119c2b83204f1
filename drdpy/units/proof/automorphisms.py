"""Step 3: for a class B, an automorphism σ_B of K = F(ε) over F that sends every ε_A to ε_AB."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpz_poly

from drdpy.arithmetic.classes import NarrowClassGroup
from drdpy.arithmetic.padic import Pair
from drdpy.units.proof.errors import RefutationError
from drdpy.units.proof.identity import Witness, checkpoints, shows_root, stride
from drdpy.units.proof.roots import CertifiedRoots


class Automorphism(NamedTuple):
    """ε ↦ G(ε)/(c·P′(ε)), by the coefficients of G ∈ Z[θ][x] and of c·P′, leading ones first. c divides f·a."""

    numerator: list[Pair]
    denominator: list[int]


def translations(roots: CertifiedRoots, group: NarrowClassGroup) -> dict[int, Automorphism]:
    """σ_B for a set of generators B of Cl⁺."""
    return {B: translation(roots, group, B) for B in group.generators}


def translation(roots: CertifiedRoots, group: NarrowClassGroup, B: int) -> Automorphism:
    """σ_B, guessed as G = f·Σ b·ε_AB·P(x)/(x − ε_A) and then verified.

    The identity makes G(ε_A)/fbP′(ε_A) a root, and the roots have enough digits to put it in the disc of ε_AB.
    """
    witness = guessed_witness(roots, [group.multiply(A, B) for A in range(len(group))])
    if not shows_root(witness, roots.coefficients, group.D):
        raise RefutationError(
            f"the Galois group over F has no element that multiplies the labels by the class of {group.forms[B]}"
        )
    (u, v), degrees = witness.powers[0], range(len(group) - 1, -1, -1)
    common = math.gcd(witness.b, int(u.content()), int(v.content()))
    return Automorphism(
        [(int(u[i]) // common, int(v[i]) // common) for i in degrees],
        [int(witness.W[i]) * (witness.b // common) for i in degrees],
    )


def guessed_witness(roots: CertifiedRoots, targets: Sequence[int]) -> Witness:
    """The witness for the map ε_A ↦ ε_targets[A]. It is right if that map is an automorphism over F."""
    k = stride(roots.coefficients, roots.denominator)
    weights = [[roots.scaled[target] for target in targets]]
    for _ in range(1, k):
        weights.append(list(map(roots.times, weights[-1], weights[0])))
    weights += [[roots.cofactors[target][j] for target in targets] for j in checkpoints(len(targets), k)]
    polynomials = list(roots.interpolants(weights))
    W = fmpz_poly(roots.coefficients[::-1]).derivative() * roots.conductor
    return Witness(W, roots.denominator, polynomials[:k], polynomials[k:])
