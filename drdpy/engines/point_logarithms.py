"""The logarithms of a curve's Stark-Heegner points, one for each narrow class, from either engine."""

from dataclasses import dataclass
from fractions import Fraction

import gmpy2

from drdpy.arithmetic.classes import NarrowClassGroup
from drdpy.arithmetic.padic import PAdic, dot
from drdpy.arithmetic.pairs import conductor
from drdpy.arithmetic.pari import pari, to_fraction
from drdpy.cocycles.elliptic import elliptic_cocycle
from drdpy.cocycles.elliptic_moments import modular_symbols, move_count
from drdpy.errors import InputError


@dataclass(frozen=True)
class PointLogarithms:
    """r·log_q J on a minimal model, for the sign ±1.

    `l_value` is given for the paper's points alone: minus points at prime level, with L = L(E, 1)/∫|ω| ≠ 0.
    Their logarithm is λ_f/L, which the series reach too. For all others r = 1.
    """

    curve: tuple[int, ...]
    p: int
    sign: int
    l_value: Fraction | None = None

    @property
    def scale(self) -> Fraction:
        """r = −2·φ⁺{∞, 0}/(L·|⟨φ⁺, φ⁻⟩|). The Petersson product brings in the modular degree."""
        if self.l_value is None:
            return Fraction(1)
        space, phi = modular_symbols(self.curve)
        winding = pari.mseval(space, phi[1], pari("[oo, 0]")) / pari.mspetersson(space, phi[1], phi[-1])
        return -2 * abs(to_fraction(winding)) / self.l_value

    def __call__(self, group: NarrowClassGroup, precision: int, engine: str = "auto") -> list[PAdic]:
        """The value on every class, modulo p^precision."""
        by_series = self.l_value is not None and conductor(group.D) == 1
        if engine == "series" or (engine == "auto" and by_series and _series_is_cheaper(group, self.p, precision)):
            return self._by_series(group, precision)
        scale = self.scale
        cocycle = elliptic_cocycle(self.curve, self.p, self.sign, precision + gmpy2.remove(scale.denominator, self.p)[1])
        values: dict[int, PAdic] = {}
        for index, (form, opposite) in enumerate(zip(group.forms, group.opposites, strict=True)):
            # Complex conjugation multiplies the point by the sign.
            values[index] = self.sign * values[opposite] if opposite < index else cocycle.logarithm(form) * scale
        return [value.truncated(precision) for value in values.values()]

    def _by_series(self, group: NarrowClassGroup, precision: int) -> list[PAdic]:
        # Imported here, since most curves never need FLINT.
        from drdpy.modular.derivative import expansions, extend_to_all_classes, independent_classes
        from drdpy.modular.supersingular import newform_functional

        assert self.l_value is not None
        loss, weights = newform_functional(self.curve, self.p, precision)
        forms = [group.forms[A] for A in independent_classes(group)]
        series = expansions(forms, self.p, len(weights) - 1, precision + loss)
        return extend_to_all_classes(group, [dot(weights, a).shifted(-loss) / self.l_value for a in series])


def require_series(D: int, is_papers_point: bool) -> None:
    """Refuse the engine `series` beyond the paper's setting."""
    if not is_papers_point or conductor(D) > 1:
        raise InputError(
            "the engine series gives only the minus point of a fundamental D, on a curve of prime conductor with "
            "L(E, 1) != 0; use the engine cocycle"
        )


def _series_is_cheaper(group: NarrowClassGroup, p: int, precision: int) -> bool:
    """Estimates in CPU-seconds, fitted to cold runs: each engine's tables, and then its work on every form."""
    forms, words = sum(map(len, group.cycles)), 1 + precision * p.bit_length() / 256
    series = (p * precision) ** 2 * words * (1.7e-9 + 2.5e-11 * forms)
    cocycle = 1.3e-8 * move_count(p, p // 4 + 1) * precision**2 * words + 1e-5 * p * forms
    return series < cocycle
