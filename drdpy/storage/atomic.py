"""Writes that leave either the old file or the whole new one."""

import contextlib
import os
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

Content: TypeAlias = str | bytes | Iterable[str] | Iterable[bytes]

TEMPORARY_PATTERN = ".*.????????????????.tmp"
# File systems allow 255 bytes, and a character takes up to four.
LONGEST_STEM = 50


def write_atomically(path: Path, content: Content) -> None:
    """Write to a neighbouring temporary file and rename it over `path`. Text is saved as UTF-8.

    Content that comes in pieces is never held whole. An OSError names `path`.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name[:LONGEST_STEM]}.{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as stream:
            for piece in [content] if isinstance(content, str | bytes) else content:
                stream.write(piece.encode() if isinstance(piece, str) else piece)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(path)
    except OSError as error:
        if error.filename in (None, str(temporary)):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()
