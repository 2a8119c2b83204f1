"""Which pairs a table holds. PARI is loaded only when the pairs themselves are asked for."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from drdpy.batch.task import Pair
from drdpy.errors import InputError

MAX_RANGE = 10**7


@dataclass(frozen=True)
class Selection:
    """The eligible pairs with p in `primes` and min_disc ≤ D ≤ max_disc; with `listed`, only those D."""

    primes: tuple[int, ...]
    min_disc: int
    max_disc: int
    listed: tuple[int, ...] = ()

    @classmethod
    def of_range(cls, primes: Sequence[int], min_disc: int, max_disc: int) -> Self:
        if min_disc < 0 or max_disc < 1:
            raise InputError("the bounds on D must be positive, as the field must be real quadratic")
        if min_disc > max_disc:
            raise InputError(f"the range of D is empty: {min_disc} is above {max_disc}")
        if max_disc - min_disc > MAX_RANGE:
            raise InputError(f"the range of D is wider than the limit of {MAX_RANGE:,}")
        return cls(tuple(sorted(set(primes))), min_disc, max_disc)

    @classmethod
    def of_list(cls, primes: Sequence[int], discriminants: Sequence[int]) -> Self:
        listed = tuple(sorted(set(discriminants)))
        return cls(tuple(sorted(set(primes))), listed[0], listed[-1], listed)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        return cls(tuple(data["primes"]), data["min_disc"], data["max_disc"], tuple(data["listed"]))

    def as_data(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def candidates(self) -> Sequence[int]:
        """The values of D to consider, eligible or not."""
        return self.listed or range(self.min_disc, self.max_disc + 1)

    def blocks(self, width: int) -> Iterator[tuple[int, Self]]:
        """The parts in [k·width, (k + 1)·width), each with its lower end."""
        if self.listed:
            for index, group in itertools.groupby(self.listed, lambda D: D // width):
                yield index * width, self.of_list(self.primes, list(group))
            return
        for start in range(self.min_disc - self.min_disc % width, self.max_disc + 1, width):
            low, high = max(start, self.min_disc), min(start + width - 1, self.max_disc)
            yield start, replace(self, min_disc=low, max_disc=high)

    def pairs(self) -> list[Pair]:
        """The eligible pairs, ordered by D and then by p."""
        from drdpy.arithmetic.pairs import eligible_pairs

        return eligible_pairs(self.candidates, self.primes)

    def require_valid(self) -> None:
        """Refuse what is no prime, what is beyond the limits, and a listed D that gives no pair."""
        from drdpy.arithmetic.pairs import eligible_pairs, require_pair

        eligible_pairs([self.max_disc], self.primes)
        for D in self.listed:
            if not eligible_pairs([D], self.primes):
                require_pair(D, self.primes[0])
