"""The results of many pairs: from the journal where it has them, from workers where it does not."""

import contextlib
import itertools
import os
from collections.abc import Callable

from drdpy.batch.journal import Entry, Journal
from drdpy.batch.solver import Solver
from drdpy.batch.task import Pair, Task
from drdpy.batch.workers import solve_in_workers


def available_cores() -> int:
    """The cores that this process may use, which a scheduler may have limited."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def compute(
    task: Task,
    pairs: list[Pair],
    *,
    journal: Journal | None = None,
    cores: int = 1,
    progress: Callable[[], object] = lambda: None,
) -> list[Entry]:
    """An entry for each pair, in the order given. `progress` is called for each pair that is computed."""
    entries = {entry.pair: entry for entry in journal.find(task, pairs)} if journal else {}
    # The pairs of one D share a class group, so they stay together. The dearest go first, to end evenly.
    missing = sorted(set(pairs) - entries.keys(), key=lambda pair: (-pair[0], pair[1]))
    groups = [list(group) for _, group in itertools.groupby(missing, lambda pair: pair[0])]
    key, effort = task.key, task.effort
    if groups:
        with contextlib.closing(solve_in_workers(Solver(task), groups, cores)) as outcomes:
            for pair, record, seconds, crashed in outcomes:
                entries[pair] = Entry(key, effort, seconds, record)
                # A crash or a lack of memory says little about the pair, so the next run tries it again.
                if journal and not crashed and "memory" not in record.get("reason", ""):
                    journal.append(entries[pair])
                progress()
    return [entries[pair] for pair in pairs]
