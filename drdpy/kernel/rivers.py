"""The kernel's walk along rivers, with its sums of logarithms modulo p^N as pairs of integers."""

import math
from functools import lru_cache

from drdpy.kernel import _native
from drdpy.kernel.logarithm import logarithm_series

LIMB_BITS = 64


class RiverKernel:
    """The constants of ring.h for one prime and precision, and any D."""

    def __init__(self, p: int, precision: int) -> None:
        # Balances the multiplications in s p-th powers against those in N/s terms.
        powerings = max(1, math.isqrt(precision // p.bit_length()) - 1)
        _, terms, denominators, guard = logarithm_series(p, precision, powerings)
        self._scale = p**guard
        self._modulus = modulus = self._scale * p**precision
        limbs = -(-modulus.bit_length() // LIMB_BITS) + 1
        self._bytes = limbs * LIMB_BITS // 8
        series = []
        for k in range(1, terms + 1):
            common = math.gcd(k, denominators)
            series.append((-1) ** (k + 1) * (denominators // common) * pow(k // common * (p * p - 1), -1, modulus))
        overflow = 1 << limbs * LIMB_BITS
        folds = memoryview(self._encode(*(overflow << i * LIMB_BITS for i in range(limbs)))).cast("Q")
        by_column = b"".join(folds[j::limbs].tobytes() for j in range(limbs))
        self._ring = (p, self._encode(overflow), self._encode(-overflow), by_column, powerings, self._encode(*series))

    def river_logs(self, D: int, n: int, regulator: float, forms: tuple[tuple[int, ...], ...]) -> list[tuple[int, int]]:
        """The part of a_n that comes from primitive matrices, for each form.

        An entry is a Gauss-reduced (a, b, c) with a > 0, followed by its automorph mod n, row by row. The
        regulator is log ε if n shares a factor with the conductor of D, and may otherwise be 0.
        """
        return [self._decode(value) for value in _native.scaled_river_logs(self._ring, D, n, regulator, forms)]

    def _encode(self, *values: int) -> bytes:
        return b"".join(int(value % self._modulus).to_bytes(self._bytes, "little") for value in values)

    def _decode(self, value: bytes) -> tuple[int, int]:
        x, y = int.from_bytes(value[: self._bytes], "little"), int.from_bytes(value[self._bytes :], "little")
        return x % self._modulus // self._scale, y % self._modulus // self._scale


@lru_cache(maxsize=1024)
def river_kernel(p: int, precision: int) -> RiverKernel:
    """The shared kernel for one prime and precision."""
    return RiverKernel(p, precision)
