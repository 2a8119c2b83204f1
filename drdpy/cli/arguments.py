"""Arguments as people type them, and those that several subcommands share."""

import argparse
import re
from collections.abc import Iterable

MAX_DIGITS = 1000
_LIST_PIECE = re.compile(r"[\[(]?[-+0-9,]*[\])]?")


def add_pair(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("D", type=int, help="the discriminant of a real quadratic field, or of an order in one")
    parser.add_argument("p", type=int, help="a prime that is inert in Q(sqrt(D))")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def integer_list(text: str) -> list[int]:
    """Integers separated by commas or spaces, with or without brackets, as in `[0, -1, 1, -10, -20]`."""
    entries = re.split(r"\s*,\s*|\s+", text.replace("−", "-").strip().strip("[]()").strip())
    if not all(re.fullmatch(r"[+-]?[0-9]{1,1000}", entry) for entry in entries):
        raise argparse.ArgumentTypeError(f"expected integers separated by commas, not {text!r:.60}")
    return list(map(int, entries))


def integer(text: str) -> int:
    """An integer in digits, or written as `10^5`, `2*10**4` or `1e5`."""
    plain = text.replace("−", "-").strip()
    if power := re.fullmatch(r"(?:([0-9]{1,30})\*)?([0-9]{1,9})(?:\^|\*\*)([0-9]{1,2})", plain):
        return int(power[1] or 1) * int(int(power[2]) ** int(power[3]))
    if decimal := re.fullmatch(r"([0-9]{1,30})(?:\.([0-9]{1,30}))?[eE]\+?([0-9]{1,2})", plain):
        fraction = (decimal[2] or "").rstrip("0")
        if len(fraction) <= int(decimal[3]):
            return int(decimal[1] + fraction.ljust(int(decimal[3]), "0"))
    if len(plain) > MAX_DIGITS:
        raise argparse.ArgumentTypeError(f"a number has at most {MAX_DIGITS} digits")
    try:
        return int(plain)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected an integer, not {text!r:.60}") from None


def seconds(text: str) -> float:
    """A number of seconds, or with a unit as in `30s`, `10m`, `10min` or `1.5h`."""
    unit = re.search(r"(s|sec|m|min|h|)$", text)
    assert unit is not None
    try:
        return float(text[: unit.start()]) * {"m": 60, "h": 3600}.get(unit[0][:1], 1)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a time such as 30, 10m or 2h, not {text!r:.60}") from None


def as_meant(words: Iterable[str]) -> list[str]:
    """The command line with what shells and word processors do to it undone.

    A list that the shell split at its spaces is one word again, a long dash before an option is `--`,
    `class_field` is `class-field`, and `help COMMAND` is `COMMAND --help`.
    """
    result: list[str] = []
    in_list = False
    for word in words:
        word = re.sub(r"^[–—−]-?(?=[a-z]{2}[a-z-]*(=|$))", "--", word)
        if is_piece := bool(word and _LIST_PIECE.fullmatch(word.replace("−", "-"))):
            word = word.replace("−", "-")
        if is_piece and in_list:
            result[-1] += f" {word}"
        else:
            result.append(word)
        value = re.sub(r"^--[a-z-]+=", "", result[-1])
        in_list = bool(re.fullmatch(r"[\[(][-+0-9, ]*|[-+0-9][-+0-9, ]*,", value))
    if result[:1] == ["help"]:
        result = [*result[1:2], "--help"]
    return [word.replace("_", "-") for word in result[:1]] + result[1:]
