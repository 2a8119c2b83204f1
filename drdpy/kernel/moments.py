"""The kernel's sums of Möbius maps on distributions, which are known by their moments m_k = ∫_{Z_p} x^k."""

from array import array
from collections import Counter
from collections.abc import Iterable

from drdpy.kernel import _native

Move = tuple[int, int, int, int, int, int, int]
Moments = list[list[int]]

# As in moments.c: a digit stays below twice the base, and a sum of digits times entries must fit a word.
MAX_BASE_TIMES_ENTRY = 1 << 58
MAX_BASE_TIMES_MOVES = 1 << 61
WORDS_PER_MOVE = 8


class MomentOperator:
    """A move (target, source, ±1, α, β, γ, δ) adds ± the image of one distribution under x ↦ (αx + β)/(γx + δ)
    to another. p divides γ and not δ, so moments that are known modulo p^(n − k) stay so.
    """

    def __init__(self, p: int, moves: Iterable[Move]) -> None:
        words = array("q")
        for move in moves:
            words.extend((*move, 0))
        entry = max((max(map(abs, words[column::WORDS_PER_MOVE]), default=1) for column in range(3, 7)), default=1)
        arrivals = max(Counter(words[::WORDS_PER_MOVE]).values(), default=1)
        self._width = 1
        while p ** (self._width + 1) <= min(MAX_BASE_TIMES_ENTRY // entry, MAX_BASE_TIMES_MOVES // arrivals):
            self._width += 1
        self.p, self._base = p, p**self._width
        deltas = words[6::WORDS_PER_MOVE]
        inverses = {delta: pow(delta, -1, self._base) for delta in set(deltas)}
        words[7::WORDS_PER_MOVE] = array("q", map(inverses.__getitem__, deltas))
        self._moves = words.tobytes()

    def __call__(self, distributions: Moments, precision: int, rows: int) -> Moments:
        """The first `rows` moments of each image, modulo p^(precision − k). Missing moments count as zero."""
        base, stride = self._base, -(-precision // self._width)
        lengths = [-(-(precision - k) // self._width) for k in range(precision)]
        digits = array("q", bytes(8 * stride * precision * len(distributions)))
        for index, moments in enumerate(distributions):
            for k, (value, length) in enumerate(zip(moments, lengths, strict=False), start=index * precision):
                for position in range(k * stride, k * stride + length):
                    value, digits[position] = divmod(value, base)
        moved = _native.moved_moments(base, self._width, precision, rows, self._moves, digits.tobytes())
        totals, moduli = memoryview(moved).cast("q"), [self.p ** (precision - k) for k in range(rows)]
        images: Moments = [[] for _ in distributions]
        for index, image in enumerate(images):
            for k, (modulus, length) in enumerate(zip(moduli, lengths, strict=False), start=index * precision):
                value = 0
                for digit in reversed(totals[k * stride : k * stride + length]):
                    value = value * base + digit
                image.append(value % modulus)
        return images
