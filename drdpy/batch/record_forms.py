"""Records that no solver returned: those of failures, and stored ones in the form that they would have today."""

import json
from dataclasses import replace

from drdpy.batch.task import CLASS_FIELDS, Effort, Pair, Record, Task


def failure_record(task: Task, pair: Pair, reason: str) -> Record:
    """The record of a pair whose computation ended without one."""
    D, p = pair
    if task.kind == CLASS_FIELDS:
        from drdpy.fields.hilbert import HilbertClassField

        return replace(HilbertClassField(D, task.narrow), reason=reason).as_record()
    if task.kind == "units":
        from drdpy.units.unit import BrumerStarkUnit

        return BrumerStarkUnit(D, p, [], [], [], 0, task.method, "not-found", reason).as_record()
    from drdpy.points.curves import choose_curve
    from drdpy.points.eligibility import choose_sign

    curve = list(choose_curve(p, task.curve).invariants)
    record = {"D": D, "p": p, "curve": curve, "sign": choose_sign(D, task.sign), "backend": None, "steps": {}}
    record |= {"generator_flags": {}, "method": task.method, "precision": 0, "field": None}
    return _upgraded(task, record | {"status": "not-found", "reason": reason, "points": []})


def current_record(task: Task, record: Record, effort: Effort) -> Record:
    """A stored record that the task accepts, as the task itself would give it."""
    if "conductor" not in record:
        record = _upgraded(task, record)
    if task.is_finished(record):
        return record
    # What passed a limit would pass the task's lower one, and the reason should name that.
    text = json.dumps(record)
    for name, limit in task.effort.items():
        if name.endswith("time_limit") and limit and effort.get(name):
            text = text.replace(f"time limit of {effort[name]:g} s", f"time limit of {limit:g} s")
    return dict(json.loads(text))


def _upgraded(task: Task, record: Record) -> Record:
    """Version 0.1.0 knew maximal orders only, and the minus point on a curve of prime conductor."""
    if task.kind == "points":
        from drdpy.points.result import upgraded_record

        return upgraded_record(record)
    return {"D": record["D"], "p": record["p"], "conductor": 1} | record
