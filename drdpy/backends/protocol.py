"""The four operations that Magma and PARI can both do, and their results as plain Python data.

Polynomials are tuples of coefficients, leading one first. Every result names the backend that made it.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, TypeAlias

from drdpy.errors import ComputationError

# (a1, a2, a3, a4, a6) of a minimal model over Q.
Curve: TypeAlias = tuple[int, ...]
# An element of Q[x]/(field), as a polynomial in x.
FieldElement: TypeAlias = tuple[Fraction, ...]
Point: TypeAlias = tuple[FieldElement, FieldElement]


class BackendError(ComputationError):
    """A backend failed, or its answer did not pass the exact checks."""


class UnsupportedError(BackendError):
    """The backend cannot do this operation for this input. The message says why."""


@dataclass(frozen=True)
class TateCurve:
    """E_q: y² + xy = x³ + a4(q)·x + a6(q), and the map (x, y) ↦ (u²x + r, u³y + su²x + t) from E_q to E.

    All five numbers are p-adic integers modulo p^precision. The sign of u is the backend's choice.
    """

    backend: str
    q: int
    u: int
    r: int
    s: int
    t: int
    precision: int


@dataclass(frozen=True)
class LValue:
    """L(E, 1)/∫_{E(R)}|ω|."""

    backend: str
    ratio: Fraction


@dataclass(frozen=True)
class ClassField:
    """The narrow Hilbert or ring class field H, by any monic polynomial in Z[x] of degree 2h⁺ that defines it."""

    backend: str
    polynomial: tuple[int, ...]


@dataclass(frozen=True)
class MordellWeilGroup:
    """Independent points of infinite order in E(H).

    `rank_proved`: there are as many as the rank. `generators_proved`: they also generate modulo torsion.
    `assumes_grh`: those two claims rest on the generalised Riemann hypothesis.
    """

    backend: str
    generators: tuple[Point, ...]
    rank_proved: bool
    generators_proved: bool
    assumes_grh: bool


class Backend(Protocol):
    """Each operation returns its result or raises BackendError."""

    @property
    def name(self) -> str:
        """`pari` or `magma`: the system that is asked first."""

    def tate_curve(self, curve: Curve, p: int, precision: int) -> TateCurve:
        """The Tate uniformisation of a curve with split multiplicative reduction at p."""

    def algebraic_l_value(self, curve: Curve) -> LValue:
        """The algebraic part of L(E, 1)."""

    def narrow_class_field(self, D: int) -> ClassField:
        """The narrow class field of the order of discriminant D."""

    def mordell_weil(self, curve: Curve, D: int, field: tuple[int, ...]) -> MordellWeilGroup:
        """E(H), where the monic polynomial `field` defines the narrow class field of the order of discriminant D."""
