"""From a file's bytes to its characters. Only Unicode says what it is: any other encoding is a guess."""

import codecs
import re
from typing import NamedTuple

from drdpy.errors import InputError

# The little-endian mark of UTF-32 begins with that of UTF-16, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
}
SAMPLE_SIZE = 4096

# Python's `surrogateescape` keeps each byte that is not UTF-8 as one of these code points.
_STRAY = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}
_ACCENTED = "À-ÖØ-öø-ÿ"
_RARE_SIGNS = "ƒˆ†‡‰˜£¤¥¦¨¬¯¸¼½¾¿"
# The wrong code page shows as a run of accents, a word of nothing else, or a sign or a capital inside a word.
_NOT_WESTERN = re.compile(
    rf"""\ufffd | [{_ACCENTED}]{{3}} | [^\x00-\x7f]{{4}} | (?<![A-Za-z]) [{_ACCENTED}]{{2}} (?![A-Za-z])
    | [{_RARE_SIGNS}¹³] (?: [A-Za-z]{{2}} | [^\x00-\x7f\xa0] )
    | [a-z] (?: [{_RARE_SIGNS}À-ÖØ-ÞŠŒŽŸ] | [„“”‚‹›•™] [a-z{_ACCENTED}] )""",
    re.VERBOSE,
)


class Decoded(NamedTuple):
    """`guess` is the position in `text` of the first character that rests on Windows-1252, if one does."""

    text: str
    guess: int | None = None


def decode(data: bytes, name: str) -> Decoded:
    """UTF-8, UTF-16 or marked UTF-32. A byte that is not UTF-8 is taken as Windows-1252, and that is reported."""
    if encoding := _wide_encoding(data):
        try:
            return Decoded(data.decode(encoding))
        except UnicodeDecodeError as error:
            raise InputError(f"{name} starts as {encoding} but is damaged at byte {error.start}") from None
    text = data.decode("utf-8", errors="surrogateescape")
    stray = None if text.isascii() else _STRAY.search(text)
    return Decoded(text.translate(_WINDOWS_1252), stray.start()) if stray else Decoded(text)


def first_unlikely(text: str) -> int | None:
    """Where text that was taken as Windows-1252 stops looking like a western European language."""
    match = _NOT_WESTERN.search(text)
    return match.start() if match else None


def _wide_encoding(data: bytes) -> str | None:
    """The encoding that a mark declares, or UTF-16 if every other byte tends to be zero."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:SAMPLE_SIZE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 20:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None
