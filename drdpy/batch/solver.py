"""From a task to the function that turns a pair into its record."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import drdpy
from drdpy.batch.record_forms import failure_record
from drdpy.batch.task import CLASS_FIELDS, Pair, Record, Task

_MODULES = {
    "units": ["drdpy.units.unit"],
    "points": ["drdpy.backends.selection", "drdpy.points.stark_heegner"],
    CLASS_FIELDS: ["drdpy.fields.hilbert"],
}


@dataclass(frozen=True)
class Solver:
    """A task as work for `drdpy.batch.workers`."""

    task: Task

    @property
    def time_limit(self) -> float | None:
        return self.task.time_limit

    def preload(self) -> None:
        for name in _MODULES[self.task.kind]:
            importlib.import_module(name)

    def failure(self, item: Pair, reason: str) -> Record:
        return failure_record(self.task, item, reason)

    @contextlib.contextmanager
    def open(self) -> Iterator[Callable[[Pair], Record]]:
        """One backend, and so at most one Magma, serves all the pairs."""
        task = self.task
        common = {"engine": task.engine, "time_limit": task.time_limit}
        if task.kind == "units":
            unit = drdpy.brumer_stark_unit
            yield lambda pair: unit(
                *pair, method=task.method, prove=task.prove, proof_time_limit=task.proof_time_limit, **common
            ).as_record()
        elif task.kind == CLASS_FIELDS:
            yield lambda pair: drdpy.hilbert_class_field(
                pair[0], narrow=task.narrow, prove=task.prove, reduce=task.reduce, **common
            ).as_record()
        else:
            with drdpy.open_backend(
                task.backend, magma_command=task.magma_command, magma_time_limit=task.magma_time_limit, grh=task.grh
            ) as backend:
                yield lambda pair: drdpy.stark_heegner_points(
                    *pair, curve=task.curve, sign=task.sign, method=task.method, backend=backend, **common
                ).as_record()
