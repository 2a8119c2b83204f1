"""A table of records, and its JSON-lines file, from which every other format is made."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from drdpy.batch.task import Record
from drdpy.errors import InputError

FORMAT_VERSION = 1
STATUSES = ("proved", "checked", "torsion", "not-found")


@dataclass(frozen=True)
class Table:
    """The records of `units` or `points`, ordered by D and then by p."""

    kind: str
    records: list[Record]

    def by_prime(self) -> dict[int, list[Record]]:
        groups: dict[int, list[Record]] = {}
        for record in self.records:
            groups.setdefault(record["p"], []).append(record)
        return dict(sorted(groups.items()))


def describe_statuses(records: list[Record]) -> str:
    """Such as `14 checked, 1 not-found`."""
    counts = Counter(record["status"] for record in records)
    return ", ".join(f"{counts[status]:,} {status}" for status in STATUSES if counts[status]) or "no pairs"


def to_json_lines(table: Table) -> str:
    header = {"format": "drdpy-table", "format_version": FORMAT_VERSION, "kind": table.kind}
    lines = [header | {"records": len(table.records)}, *table.records]
    return "".join(json.dumps(line) + "\n" for line in lines)


def read_table(path: Path) -> Table:
    """The table that `to_json_lines` wrote."""
    try:
        with path.open("rb") as stream:
            header, *records = map(json.loads, stream)
        version, kind, complete = header["format_version"], header["kind"], header["records"] == len(records)
    except (ValueError, KeyError, TypeError):
        complete = False
    if not complete:
        raise InputError(f"{path} is damaged or is not a drdpy table; delete it and run again")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}, which needs a newer drdpy")
    return Table(kind, records)
