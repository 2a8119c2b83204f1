"""What `drdpy run` does before Snakemake starts: the checks that need PARI, and clearing up after a kill."""

import contextlib
import fcntl
import logging
import os
from pathlib import Path

from drdpy.arithmetic.pairs import require_pair
from drdpy.batch.journal import is_intact_batch
from drdpy.batch.solver import require_solvable
from drdpy.errors import InputError
from drdpy.pipeline.plan import Plan
from drdpy.pipeline.wanted_tables import blame

logger = logging.getLogger(__name__)


def require_computable(plan: Plan) -> None:
    """Refuse a prime, a discriminant, a curve or a Magma setting before any job starts."""
    for table in plan.tables.values():
        with blame(f"table `{table.name}`"):
            table.selection.require_valid()
            require_solvable(table.task, table.selection.primes)
    if pair := plan.config["newton_polygon"]:
        with blame("`newton_polygon`"):
            require_pair(pair["D"], pair["p"])


def lock_run(path: Path, name: str) -> bool:
    """Take a lock that survives `exec` and, unlike Snakemake's, dies with the process.

    Returns False on a file system that has no locks.
    """
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
    os.set_inheritable(descriptor, True)
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"the run `{name}` is already in progress in this folder") from None
    except OSError:
        return False
    return True


def remove_damaged_batches(plan: Plan) -> None:
    """Snakemake would take them for finished. They are rebuilt from the journals."""
    for path in map(Path, plan.batches):
        with contextlib.suppress(FileNotFoundError):
            if not is_intact_batch(path.read_bytes()):
                logger.warning("rebuilding the damaged file %s", path)
                path.unlink()
