"""A disk cache for what depends on a prime and a precision, shared by all processes and safe to delete."""

import contextlib
import fcntl
import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from drdpy.storage.atomic import write_atomically

logger = logging.getLogger(__name__)

Rows = list[list[int]]


def cache_directory() -> Path:
    """$DRDPY_CACHE if it is set, else `drdpy` in the user's cache folder."""
    if chosen := os.environ.get("DRDPY_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "drdpy"


def cached_rows(key: str, compute: Callable[[], Rows]) -> Rows:
    """The integer rows stored under `key`, computed and stored if they are absent or damaged.

    The key must hold the algorithm's version and all its inputs. Processes that want the same key wait
    for the one that computes it. A cache that cannot be written costs time and nothing else.
    """
    try:
        path = cache_directory() / f"{key}.txt"
    except RuntimeError:
        # The user has no home folder.
        return compute()
    if (rows := _load(path, key)) is not None:
        return rows
    with _locked(path.with_suffix(".lock")):
        if (rows := _load(path, key)) is not None:
            return rows
        if os.access(path, os.R_OK):
            logger.warning("rebuilding the damaged cache file %s", path)
        rows = compute()
        body = "\n".join(" ".join(f"{entry:x}" for entry in row) for row in rows).encode()
        try:
            write_atomically(path, _checksum(key, body) + b"\n" + body)
        except OSError as error:
            logger.debug("cannot write to the cache: %s", error)
    return rows


def _checksum(key: str, body: bytes) -> bytes:
    """Covers the key too, so that a file under the wrong name counts as damaged."""
    return hashlib.sha256(key.encode() + b"\n" + body).hexdigest().encode()


def _load(path: Path, key: str) -> Rows | None:
    try:
        checksum, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _checksum(key, body):
        return None
    return [[int(entry, 16) for entry in line.split()] for line in body.split(b"\n")]


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock that dies with the process. Where locks do not work, work is merely repeated."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
