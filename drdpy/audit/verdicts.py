"""What an audit says about one row."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

VERDICTS = ("agrees", "differs", "missing", "unreadable", "unchecked")
SHOWN_VALUATIONS = 12

# A cause's name, and the clause that explains it.
Difference = tuple[str, str]


class Finding(NamedTuple):
    """A verdict, before it is tied to a row."""

    verdict: str
    reason: str = ""
    causes: tuple[str, ...] = ()
    expected: str | None = None


@dataclass(frozen=True, repr=False)
class RowVerdict:
    """The verdict on the row that starts at `line` of the file.

    `verdict` is `agrees`, `differs`, `missing`, `unreadable`, or `unchecked` if there is no result to compare
    with. For a row that differs, `causes` names each difference that was established, and `expected` is the
    unit's canonical polynomial. D and p are None where their cells cannot be read.
    """

    line: int
    D: int | None
    p: int | None
    verdict: str
    reason: str = ""
    causes: tuple[str, ...] = ()
    expected: str | None = None

    def __str__(self) -> str:
        pair = ", ".join("?" if number is None else str(number) for number in (self.D, self.p))
        return f"({pair}) {self.verdict}" + (f": {self.reason}" if self.reason else "")

    def __repr__(self) -> str:
        return f"<RowVerdict for line {self.line}: {self}>"

    @property
    def is_failure(self) -> bool:
        """Whether the row claims something that the audit did not confirm."""
        return self.verdict not in ("agrees", "missing")

    def as_record(self) -> dict[str, Any]:
        """The verdict as JSON data."""
        return vars(self) | {"causes": list(self.causes)}


def explained(differences: Iterable[Difference], expected: str | None) -> Iterator[Finding]:
    """The verdict `differs`, and then the same with one more cause each time, so that time may run out between."""
    yield Finding("differs", "it is none of the unit's twists", (), expected)
    found: dict[str, str] = {}
    for cause, clause in differences:
        found[cause] = clause
        yield Finding("differs", "; ".join(found.values()), tuple(found), expected)


def listed(valuations: Sequence[object]) -> str:
    """The start of a list, for a clause."""
    shown = ", ".join(map(str, valuations[:SHOWN_VALUATIONS]))
    return f"[{shown}{', ...' * (len(valuations) > SHOWN_VALUATIONS)}]"
