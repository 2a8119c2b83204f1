"""What a set of tables covers, and its largest middle coefficients."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import gmpy2
import pandas as pd

from drdpy.batch.task import Record
from drdpy.tables.records import FORMAT_VERSION, STATUSES, Table
from drdpy.tables.terms import degree, split_terms

RECORDS_LISTED = 10


@dataclass(frozen=True)
class MiddleCoefficient:
    D: int
    p: int
    degree: int
    value: Fraction

    def as_data(self) -> dict[str, Any]:
        whole, thousandths = divmod(round(self.value * 1000), 1000)
        return {"D": self.D, "p": self.p, "degree": self.degree, "value": f"{whole}.{thousandths:03}"}


def normalised_middle_coefficient(polynomial: str) -> Fraction:
    """|a_{d/2}|/a_d: the size of the middle coefficient of the monic polynomial."""
    terms = split_terms(polynomial)
    middle = next((term.numerator for term in terms if 2 * term.degree == terms[0].degree), "0")
    return Fraction(int(gmpy2.mpz(middle)), int(gmpy2.mpz(terms[0].numerator)))


def distinct_records(tables: list[Table], kind: str) -> list[Record]:
    """A pair that several tables hold counts once for each curve, with its best status."""
    records = [record for table in tables if table.kind == kind for record in table.records]
    records.sort(key=lambda record: STATUSES.index(record["status"]), reverse=True)
    best = {(record["D"], record["p"], str(record.get("curve"))): record for record in records}
    return [best[key] for key in sorted(best)]


def middle_coefficients(units: list[Record]) -> list[MiddleCoefficient]:
    """Those of the canonical polynomials, the largest first."""
    found = [
        MiddleCoefficient(unit["D"], unit["p"], degree(text), normalised_middle_coefficient(text))
        for unit in units
        if (text := unit["polynomial"])
    ]
    return sorted(found, key=lambda entry: (-entry.value, entry.D, entry.p))


def summarise(tables: list[Table]) -> dict[str, Any]:
    """Coverage by status, the unfinished pairs and the records, as JSON data."""
    distinct = {kind: distinct_records(tables, kind) for kind in ("units", "points")}
    ranking = middle_coefficients(distinct["units"])
    by_prime = {entry.p: entry for entry in reversed(ranking)}
    return {
        "format_version": FORMAT_VERSION,
        "coverage": {kind: _coverage(records) for kind, records in distinct.items() if records},
        "unfinished": [
            {"kind": kind} | {name: record[name] for name in ("D", "p", "status", "reason")}
            for kind, records in distinct.items()
            for record in records
            if record["status"] == "not-found" or (kind == "units" and record["reason"])
        ],
        "middle_coefficients": {
            "largest": [entry.as_data() for entry in ranking[:RECORDS_LISTED]],
            "largest_by_prime": [by_prime[p].as_data() for p in sorted(by_prime)],
        },
    }


def _coverage(records: list[Record]) -> list[dict[str, Any]]:
    """A row of counts for each prime, and a last one whose `p` is `all`."""
    frame = pd.DataFrame(records, columns=["p", "status"])
    counts = pd.crosstab(frame["p"], frame["status"]).reindex(columns=list(STATUSES), fill_value=0)
    counts.insert(0, "pairs", counts.sum(axis="columns"))
    rows = [(int(p), row) for p, row in counts.iterrows()]
    return [{"p": p} | {name: int(count) for name, count in row.items()} for p, row in [*rows, ("all", counts.sum())]]
