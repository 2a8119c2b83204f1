"""Power series over Z_p, summed at real quadratic points of small height."""

import itertools
from array import array
from collections.abc import Iterable, Sequence

import gmpy2

from drdpy.kernel import _native
from drdpy.kernel.digits import DigitLayout


class SeriesTable:
    """Rows of coefficients c_0, c_1, … mod p^precision. Multiples of a high power of p cost less."""

    def __init__(self, p: int, precision: int, rows: Sequence[Sequence[int]]) -> None:
        self.p, self.precision, self._layout = p, precision, DigitLayout(p, precision)
        width, size, modulus = self._layout.width, self._layout.size, gmpy2.mpz(p) ** precision
        self._handle = _native.open_series_table(p, width, size, len(rows), max(map(len, rows)))
        for index, row in enumerate(rows):
            _native.set_series_row(self._handle, index, self._layout.encode(c % modulus for c in row))

    def total(self, D: int, terms: Iterable[Sequence[int]]) -> tuple[int, int]:
        """Σ weight·Σ c_n·wⁿ as a pair mod p^precision, over terms (row, a, b, c, weight) with w = (b + √D)/2a."""
        packed = array("q", itertools.chain.from_iterable(terms)).tobytes()
        return self._pair(_native.series_total(self._handle, D, packed, self._layout.size), self.precision)

    def path_total(self, D: int, path: bytes, precision: int) -> tuple[int, int]:
        """The sum `gamma_series` of gamma.h mod p^precision, for a precision up to the table's."""
        return self._pair(_native.path_series(self._handle, D, path, self._layout.digits_for(precision)), precision)

    def _pair(self, element: bytes, precision: int) -> tuple[int, int]:
        (x, y), modulus = self._layout.decode(element), gmpy2.mpz(self.p) ** precision
        return int(x % modulus), int(y % modulus)
