"""What to compute for each pair. The Snakefile imports this, so it loads no mathematics."""

import hashlib
import json
import math
import os
import shutil
from dataclasses import asdict, dataclass, replace
from typing import Any, Self, TypeAlias

from drdpy.backends.options import MAGMA_TIME_LIMIT, MAGMA_VARIABLE
from drdpy.fields import options as field_options
from drdpy.points import options as point_options
from drdpy.units import options as unit_options

Pair: TypeAlias = tuple[int, int]
# A result as JSON data: the `as_record()` of a unit, of a pair's points or of a class field.
Record: TypeAlias = dict[str, Any]
Effort: TypeAlias = dict[str, float | str | None]
# A Cremona label, or a-invariants.
CurveName: TypeAlias = str | tuple[int, ...]

CLASS_FIELDS = "class-fields"
# The first is the default. A class field is always made from the conjugates of a unit.
METHODS = {"units": unit_options.METHODS, "points": point_options.METHODS, CLASS_FIELDS: unit_options.METHODS[:1]}
OPTIONS = {"units": unit_options, "points": point_options, CLASS_FIELDS: field_options}
# The p of a class field's pair: the computation chooses its own prime.
ANY_PRIME = 0


@dataclass(frozen=True)
class Task:
    """Settings for one of the kinds in `OPTIONS`: `identity` decides the result, `effort` how hard to try."""

    kind: str
    method: str
    prove: bool = False
    curve: CurveName | None = None
    backend: str = "auto"
    grh: bool = False
    magma_command: str | None = None
    time_limit: float | None = None
    proof_time_limit: float | None = unit_options.PROOF_TIME_LIMIT
    magma_time_limit: float | None = None
    attempt: int = 1
    engine: str = "auto"
    sign: str | None = None
    narrow: bool = False
    reduce: bool = False

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> Self:
        task = cls(**data)
        return replace(task, curve=tuple(task.curve)) if isinstance(task.curve, list) else task

    def as_data(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that a finished record depends on. The engine is no part of it."""
        names = {
            "units": ["prove"],
            # Stored keys were made without a sign, and they mean the default one.
            "points": ["curve", "backend", "grh"] + ["sign"] * bool(self.sign),
            CLASS_FIELDS: ["prove", "narrow", "reduce"],
        }[self.kind]
        return {
            "kind": self.kind,
            "algorithm_version": OPTIONS[self.kind].ALGORITHM_VERSION,
            "method": self.method,
        } | {name: getattr(self, name) for name in names}

    @property
    def key(self) -> str:
        """A short name for `identity`, fit for a folder."""
        return f"{self.kind}-{digest(self.identity)[:10]}"

    @property
    def effort(self) -> Effort:
        """The engine and the limits under which an unfinished record was given up. None is no limit."""
        effort: Effort = {"engine": self.engine, "attempt": self.attempt, "time_limit": self.time_limit}
        if self.prove and self.kind == "units":
            effort["proof_time_limit"] = self.proof_time_limit
        if self.kind == "points" and self.backend != "pari":
            effort["magma_time_limit"] = self.magma_time_limit or MAGMA_TIME_LIMIT
        return effort

    @property
    def may_start_magma(self) -> bool:
        """Whether each worker should be counted as holding a licence."""
        if self.kind != "points" or self.backend == "pari":
            return False
        command = self.magma_command or os.environ.get(MAGMA_VARIABLE) or shutil.which("magma")
        return self.backend == "magma" or bool(command)

    def is_finished(self, record: Record) -> bool:
        """Whether no further effort could improve the record."""
        if self.reduce and not record["reduced"]:
            return False
        return record["status"] in ("proved", "torsion") or (record["status"] == "checked" and not self.prove)

    def accepts(self, record: Record, effort: Effort) -> bool:
        """Whether a stored record stands: it is finished, or this task would try the same engine, and no harder."""
        if self.is_finished(record):
            return True
        limits = {name: limit for name, limit in self.effort.items() if name != "engine"}
        no_harder = all(_bound(limit) <= _bound(effort.get(name, 0)) for name, limit in limits.items())
        return no_harder and effort.get("engine", "series") == self.engine


def digest(data: Any) -> str:
    """SHA-256 of JSON data."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


def _bound(limit: float | str | None) -> float:
    return math.inf if limit is None else float(limit)
