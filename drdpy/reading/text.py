"""A file's text, whichever editor or spreadsheet saved it."""

import io
import logging
import os
import re
from pathlib import Path
from typing import IO

from drdpy.errors import InputError
from drdpy.reading.encodings import SAMPLE_SIZE, Decoded, decode, first_unlikely

logger = logging.getLogger(__name__)

BINARY_SIGNATURES = {
    b"PK\x03\x04": "a spreadsheet workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document",
    b"\x1f\x8b": "compressed with gzip",
    b"\xfd7zXZ\x00": "compressed with xz",
    b"BZh91AY": "compressed with bzip2",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
}
# Random bytes hold about 10% control characters. A few in a text file spoil only their own lines.
BINARY_SHARE = 0.05
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def read_text(path: Path, *, limit: int) -> str:
    """The text of a file of at most `limit` bytes whose words get printed, such as a config or a template.

    It has `\\n` for line ends and no byte-order mark. A file that is not Unicode is read as Windows-1252, with
    a warning, only if it then looks like a western European language. Otherwise it raises InputError, as does
    one that is missing, unreadable, binary or too large.
    """
    name = printable(str(path))
    decoded = decode_text(read_bytes(path, limit=limit), name)
    if decoded.guess is not None:
        if (position := first_unlikely(decoded.text)) is not None:
            raise InputError(
                f"{name}, line {_line_at(decoded.text, position)}, is not UTF-8 but in an encoding that cannot be "
                "told from its bytes, such as Windows-1251 for Cyrillic; save the file as UTF-8"
            )
        logger.warning("%s", describe_guess(decoded, name))
    return plain_lines(decoded.text)


def read_bytes(path: Path, *, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    name = printable(str(path))
    try:
        with path.open("rb") as file:
            require_size(os.fstat(file.fileno()).st_size, name, limit)
            return read_stream(file, name, limit)
    except FileNotFoundError:
        raise InputError(f"{name} does not exist") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder, not a file") from None
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}") from None


def read_stream(stream: IO[bytes] | io.BufferedIOBase, name: str, limit: int) -> bytes:
    """All that a stream of at most `limit` bytes holds. It is read in pieces, so a short one takes little memory."""
    pieces, size = [], 0
    while piece := stream.read(1 << 20):
        size += len(piece)
        require_size(size, name, limit)
        pieces.append(piece)
    return b"".join(pieces)


def require_size(size: int, name: str, limit: int) -> None:
    if size > limit:
        raise InputError(f"{name} is larger than the limit of {limit:,} bytes")


def decode_text(data: bytes, name: str) -> Decoded:
    """The characters of a file, unless it is not text."""
    for signature, kind in BINARY_SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {kind}, not plain text; save it as a text or CSV file")
    decoded = decode(data, name)
    # DOS programs end a file with Ctrl-Z.
    sample = decoded.text[:SAMPLE_SIZE].removesuffix("\x1a")
    if len(_CONTROL.findall(sample)) > BINARY_SHARE * len(sample):
        raise InputError(f"{name} holds binary data, not text")
    return decoded


def describe_guess(decoded: Decoded, name: str) -> str:
    """A sentence that lets the user judge whether Windows-1252 was the right guess."""
    text, position = decoded.text, decoded.guess or 0
    before = re.split(r"\s", text[max(position - 15, 0) : position])[-1]
    after = re.split(r"[\r\n]", text[position : position + 20])[0]
    return (
        f"{name} is not UTF-8, so it was read as Windows-1252; "
        f"if line {_line_at(text, position)} should not hold {quoted(before + after)}, save the file as UTF-8"
    )


def plain_lines(text: str) -> str:
    """The text with `\\n` for line ends, and without the byte-order marks that `cat` leaves in the middle."""
    text = text.removesuffix("\x1a").replace("\ufeff", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def printable(text: str) -> str:
    """The text without the control and format characters that would act on a terminal."""
    return "".join(c if c.isprintable() else " " * c.isspace() for c in text)


def quoted(text: str, width: int = 40) -> str:
    """The start of some text from a file, fit to appear in a message."""
    return f"`{printable(text[:width])}{'...' * (len(text) > width)}`"


def _line_at(text: str, position: int) -> int:
    return plain_lines(text[:position]).count("\n") + 1
