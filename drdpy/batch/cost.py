"""Rough costs, fitted to measured runs. They order the batches and size a cluster's jobs, nothing else."""

import math
from collections.abc import Iterable

from drdpy.batch.pair_selection import ONLY_ORDERS, Selection
from drdpy.batch.task import CLASS_FIELDS, Task

# The share of integers D that are eligible for a given prime: fundamental ones, and those of other orders.
FUNDAMENTAL_SHARE, ORDER_SHARE = 0.1, 0.07
# Every discriminant has a class field.
CLASS_FIELD_FACTOR = 3
# Costs have a long tail and nodes differ, so a job asks for this many times its estimate.
RUNTIME_MARGIN = 5
SHORTEST_JOB_MINUTES = 10
BASE_MEMORY_MB = 500


def pair_seconds(task: Task, D: int, p: int) -> float:
    """The mean CPU time of a pair near (D, p), without the tables that its batch shares."""
    if task.kind == "points":
        search = 0.05 + 0.2 * (p / 17 * D / 1000) ** 3 if task.curve is None else 0.1 + (D / 200) ** 2
    elif task.engine == "series":
        search = 0.003 + 2e-4 * (p * D / 10_000) ** 2
    else:
        search = 0.002 + 3e-8 * D + 1e-5 * p * (1 + D / 5000) + 2e-4 * p * math.log2(p) * (D / 10**5) ** 2
    proof = 0.003 + 0.04 * (D / 10**5) ** 2 if task.prove else 0
    total = search * (30 if task.method == "lll" else 1) + min(proof, task.proof_time_limit or math.inf)
    return min(total, task.time_limit or math.inf)


def batch_seconds(task: Task, parts: Iterable[Selection]) -> float:
    """The CPU time of a batch, from a cold journal and a cold cache."""
    return sum(
        _pair_count(task, part) * pair_seconds(task, part.max_disc, p) + _table_megabytes(part.max_disc, p) / 15
        for part in parts
        for p in part.primes
    )


def runtime_minutes(task: Task, parts: Iterable[Selection]) -> int:
    return SHORTEST_JOB_MINUTES + math.ceil(RUNTIME_MARGIN * batch_seconds(task, parts) / 60)


def memory_mb(task: Task, parts: Iterable[Selection]) -> int:
    """Memory follows the dearest pair: the size of its tables, or else about the square root of its time."""
    needs = (
        _table_megabytes(part.max_disc, part.primes[-1])
        if task.kind != "points" and task.engine != "series"
        else 100 * math.sqrt(pair_seconds(task, part.max_disc, part.primes[-1]))
        for part in parts
    )
    return BASE_MEMORY_MB + 100 * math.ceil(max(needs) / 100)


def _pair_count(task: Task, part: Selection) -> float:
    """For each prime."""
    if part.listed:
        return len(part.listed)
    share = FUNDAMENTAL_SHARE * (part.orders != ONLY_ORDERS) + ORDER_SHARE * bool(part.orders)
    return len(part.candidates) * share * (CLASS_FIELD_FACTOR if task.kind == CLASS_FIELDS else 1)


def _table_megabytes(D: int, p: int) -> float:
    """While the cocycle's longest table is made. The most digits are 276 below D = 10⁴, and 1,064 below 10⁵."""
    digits = 20 + 1064 * (D / 10**5) ** 0.6
    return (p / 2 + 8) * digits * (1.3 * digits * math.log2(p) + 300) / 1e6
