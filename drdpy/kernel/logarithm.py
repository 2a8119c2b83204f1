"""The kernel's logarithms modulo p^N, as pairs of integers."""

from functools import lru_cache
from typing import Any, NamedTuple

import gmpy2

from drdpy.kernel import _native
from drdpy.kernel.digits import DigitLayout


class LogarithmSeries(NamedTuple):
    """log u = log(1 + z)/((p² − 1)p^s) modulo p^N, where 1 + z = u^((p² − 1)p^s) and s is `powerings`.

    Since ord z > s, about N/s terms are enough. The kernel cannot divide by p, so it returns p^guard times as much:
    s digits for the p^s, and those of `denominators`, the highest power of p in the series' 1/k.
    """

    powerings: int
    terms: int
    denominators: int
    guard: int


def logarithm_series(p: int, precision: int, powerings: int) -> LogarithmSeries:
    """The terms after the last have valuation k(s + 1) − ord k ≥ N + s."""
    terms = max((precision + powerings) // (powerings + 1) - 1, 1)
    while (terms + 1) * (powerings + 1) - floor_log(terms + 1, p) < precision + powerings:
        terms += 1
    poles = floor_log(terms, p)
    return LogarithmSeries(powerings, terms, p**poles, powerings + poles)


class LogarithmKernel:
    """Logarithms modulo p^precision, for any D."""

    def __init__(self, p: int, precision: int) -> None:
        # Balances the products in s p-th powers against the N/s terms, of which about 20 cost one product.
        series = logarithm_series(p, precision, int((precision / (2 * p.bit_length())) ** 0.5 / 1.5) + (p == 2))
        self._layout = layout = DigitLayout(p, precision + series.guard)
        self._handle = _native.open_logarithm(p, layout.width, layout.size, *series[:3])
        self._scale, self._modulus = gmpy2.mpz(p) ** series.guard, gmpy2.mpz(p) ** precision
        self._factor = gmpy2.invert(p * p - 1, self._modulus)

    def log(self, D: int, x: int, y: int) -> tuple[Any, Any]:
        """log_p(x + yθ) for a unit x + yθ."""
        return self._unscaled(_native.logarithm_of(self._handle, D, self._layout.encode((x, y))))

    def path_total(self, D: int, path: bytes) -> tuple[Any, Any]:
        """The sum `gamma_logarithms` of gamma.h."""
        return self._unscaled(_native.path_logarithms(self._handle, D, path))

    def _unscaled(self, element: bytes) -> tuple[Any, Any]:
        x, y = self._layout.decode(element)
        return x // self._scale * self._factor % self._modulus, y // self._scale * self._factor % self._modulus


@lru_cache(maxsize=2048)
def logarithm_kernel(p: int, precision: int) -> LogarithmKernel:
    """The shared kernel for one prime and precision."""
    return LogarithmKernel(p, precision)


def floor_log(n: int, p: int) -> int:
    """The greatest k with p^k ≤ n."""
    return 0 if n < p else 1 + floor_log(n // p, p)
