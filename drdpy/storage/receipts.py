"""Receipts: what a job's files were made from. They judge by content, so copying a folder changes no verdict."""

import functools
import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from drdpy.storage.atomic import write_atomically

Paths = Iterable[str | Path]


def receipt_file(folder: str, first_output: Path) -> Path:
    """Where a run's folder keeps a job's receipt."""
    return Path(folder, "receipts", f"{first_output.relative_to(folder)}.json")


def write_receipt(path: Path, settings: dict[str, Any], inputs: Paths, outputs: Paths, note: str = "") -> None:
    """Record that the outputs, as they now are, came from these settings and inputs. The note is for people."""
    write_atomically(path, json.dumps(_state(settings, inputs, outputs) | {"note": note}) + "\n")


def is_current(path: Path, settings: dict[str, Any], inputs: Paths, outputs: Paths) -> bool:
    """Whether the receipt at `path` is for these settings, and every file is still what it was then."""
    stored = _read(path)
    try:
        return bool(stored) and _state(settings, inputs, outputs).items() <= stored.items()
    except OSError:
        return False


def read_note(path: Path) -> str:
    return str(_read(path).get("note", ""))


def file_digest(path: str | Path) -> str:
    """SHA-256. A file is read once, unless it changes."""
    status = Path(path).stat()
    return _file_digest(Path(path).absolute(), (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@functools.cache
def _file_digest(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _state(settings: dict[str, Any], inputs: Paths, outputs: Paths) -> dict[str, Any]:
    return {
        "settings": hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest(),
        "inputs": sorted(set(map(file_digest, inputs))),
        "outputs": list(map(file_digest, outputs)),
    }


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
