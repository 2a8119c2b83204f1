"""Which pairs a table holds. PARI is loaded only when the pairs themselves are asked for."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from drdpy.batch.task import ANY_PRIME, Pair, Task
from drdpy.errors import InputError

MAX_RANGE = 10**7
# The value of `orders` that leaves the maximal orders out.
ONLY_ORDERS = "only"


@dataclass(frozen=True)
class Selection:
    """The eligible pairs with p in `primes` and min_disc ≤ D ≤ max_disc; with `listed`, only those D.

    A range holds fundamental D, or with `orders` the other discriminants too; a list may hold any. Without
    `primes`, p is any that the task's curve allows. `both_signs` keeps the D whose minus point is bound to be torsion.
    """

    primes: tuple[int, ...]
    min_disc: int
    max_disc: int
    listed: tuple[int, ...] = ()
    orders: bool | str = False
    both_signs: bool = False

    @classmethod
    def of_range(cls, primes: Sequence[int], min_disc: int, max_disc: int, orders: bool | str = False) -> Self:
        if min_disc < 0 or max_disc < 1:
            raise InputError("the bounds on D must be positive, as the field must be real quadratic")
        if min_disc > max_disc:
            raise InputError(f"the range of D is empty: {min_disc} is above {max_disc}")
        if max_disc - min_disc > MAX_RANGE:
            raise InputError(f"the range of D is wider than the limit of {MAX_RANGE:,}")
        return cls(tuple(sorted(set(primes))), min_disc, max_disc, orders=orders)

    @classmethod
    def of_list(cls, primes: Sequence[int], discriminants: Sequence[int]) -> Self:
        listed = tuple(sorted(set(discriminants)))
        return cls(tuple(sorted(set(primes))), listed[0], listed[-1], listed)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        return replace(cls(**data), primes=tuple(data["primes"]), listed=tuple(data["listed"]))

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

    def pairs(self, task: Task | None = None) -> list[Pair]:
        """The pairs that are eligible for the task, or else for units, ordered by D and then by p."""
        from drdpy.arithmetic.pairs import conductor, eligible_pairs

        orders = bool(self.orders or self.listed)
        if task is None or task.kind == "units":
            pairs = eligible_pairs(self.candidates, self.primes, orders=orders)
        elif task.kind == "points":
            pairs = self._point_pairs(task, orders)
        else:
            discriminants = (D for D in self.candidates if D > 1 and D % 4 < 2 and math.isqrt(D) ** 2 != D)
            pairs = [(D, ANY_PRIME) for D in discriminants if orders or conductor(D) == 1]
        return [pair for pair in pairs if self.orders != ONLY_ORDERS or conductor(pair[0]) > 1]

    def _point_pairs(self, task: Task, orders: bool) -> list[Pair]:
        """In a table of several curves, each takes those of the primes that it can."""
        from drdpy.points.eligibility import point_pairs

        sign = "both" if self.both_signs or self.listed else task.sign
        pairs = point_pairs(self.candidates, None if task.curve else self.primes, task.curve, sign, orders)
        return [(D, p) for D, p in pairs if p in self.primes or not self.primes]
