"""A table as it is asked for, on the command line or in a config: its tasks, and their selection of pairs."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import CLASS_FIELDS, CurveName, Task
from drdpy.errors import InputError
from drdpy.points.labels import optimal_labels, require_label
from drdpy.points.options import SIGNS

SIGN_CHOICES = (*SIGNS, "both")
# Blocks of D. They name the journals, so changing a width makes existing runs start again.
BLOCK_WIDTH = {"units": 1000, "points": 100, CLASS_FIELDS: 1000}
# For curves that are given by label: a table holds many of them, each with few pairs in a block.
LABEL_BLOCK_WIDTH = 200


@dataclass(frozen=True)
class Request:
    """The tasks differ in curve and sign only. The table lists each task's pairs in turn."""

    tasks: tuple[Task, ...]
    selection: Selection

    @classmethod
    def of_curves(
        cls, task: Task, selection: Selection, curves: Sequence[CurveName], max_conductor: int | None, sign: str | None
    ) -> Self:
        """Points on the curves and on the optimal ones up to a conductor; without either, on each prime's own."""
        curves = [*curves, *(_optimal_curves(max_conductor, selection.primes) if max_conductor else ())]
        if not curves and not selection.primes:
            raise InputError("a table of points needs primes or a curve")
        names = dict.fromkeys(require_label(name)[0] if isinstance(name, str) else name for name in curves) or [None]
        signs = SIGNS if sign == "both" else [sign]
        tasks = tuple(replace(task, curve=name, sign=one) for name in names for one in signs)
        return cls(tasks, replace(selection, both_signs=sign == "both"))

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        return cls(tuple(map(Task.from_data, data["tasks"])), Selection.from_data(data["selection"]))

    def as_data(self) -> dict[str, Any]:
        return {"tasks": [task.as_data() for task in self.tasks], "selection": self.selection.as_data()}

    @property
    def kind(self) -> str:
        return self.tasks[0].kind

    @property
    def is_general(self) -> bool:
        """Whether it names an order, a sign or a curve in a way that the table's columns should reflect."""
        by_curve = not self.selection.primes or len(self.tasks) > 1 or isinstance(self.tasks[0].curve, str)
        return bool(self.selection.orders or by_curve or self.tasks[0].sign)

    def blocks(self) -> Iterator[tuple[Task, int, Selection]]:
        """Its share of each batch, in the order of the table: the task, the block's start, and the part."""
        for task in self.tasks:
            width = LABEL_BLOCK_WIDTH if isinstance(task.curve, str) else BLOCK_WIDTH[task.kind]
            yield from ((task, start, part) for start, part in self.selection.blocks(width))

    def require_valid(self) -> None:
        """Refuse what is beyond the limits, and a prime, a curve or a listed D that can give no row."""
        from drdpy.arithmetic.pairs import eligible_pairs

        selection = self.selection
        eligible_pairs([selection.max_disc], selection.primes)
        if self.kind == "points":
            self._require_curves()
        served = {D for task in self.tasks for D, _ in selection.pairs(task)} if selection.listed else set()
        if unserved := set(selection.listed) - served:
            self._explain(min(unserved))

    def _require_curves(self) -> None:
        """Each curve must take one of the primes, and each prime one of the curves."""
        from drdpy.backends.magma.settings import magma_settings
        from drdpy.points.curves import choose_curve, resolve_curve, unfit_prime

        first, primes = self.tasks[0], self.selection.primes
        if first.backend != "pari":
            magma_settings(first.magma_command, first.magma_time_limit, first.grh)
        curves = [resolve_curve(task.curve) for task in self.tasks if task.curve]
        for curve in curves:
            if not any(p in primes or not primes for p in curve.primes):
                raise InputError(unfit_prime(curve, *primes[:1]))
        for p in sorted(set(primes).difference(*(curve.primes for curve in curves))):
            choose_curve(p, first.curve)

    def _explain(self, D: int) -> None:
        """Raise the error that D meets in the first task."""
        from drdpy.arithmetic.pairs import require_order, require_pair

        curve, primes = self.tasks[0].curve, self.selection.primes
        if self.kind == "units":
            require_pair(D, primes[0])
        elif self.kind == "points":
            from drdpy.points.curves import resolve_curve
            from drdpy.points.eligibility import require_point_pair

            own = resolve_curve(curve).primes if curve else primes
            require_point_pair(D, next(p for p in own if p in primes or not primes), curve)
        require_order(D)


def label_primes(curve: CurveName | None) -> tuple[int, ...]:
    """The primes that divide the conductor in a curve's label exactly once. Without a label there are none."""
    match = re.match(r"[0-9]{1,9}", curve) if isinstance(curve, str) else None
    rest, primes = int(match[0]) if match else 1, []
    for q in range(2, math.isqrt(rest) + 1):
        if rest % q == 0 and rest % (q * q):
            primes.append(q)
        while rest % q == 0:
            rest //= q
    return (*primes, rest) if rest > 1 else tuple(primes)


def _optimal_curves(max_conductor: int, primes: Sequence[int]) -> list[str]:
    labels = [
        label for label in optimal_labels(max_conductor) if any(p in primes or not primes for p in label_primes(label))
    ]
    if not labels:
        which = f"one of the primes {', '.join(map(str, primes))}" if primes else "a prime"
        raise InputError(f"no curve has a conductor up to {max_conductor} that {which} divides exactly once")
    return labels
