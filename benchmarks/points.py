"""Stark-Heegner points with PARI: single pairs, and the 255 pairs with D < 1000 for p = 11, 17 and 19.

--curves adds the table over the curves of conductor up to 100, and tests the height formula on all of it.
--darmonpoints PYTHON times M. Masdeu's darmonpoints under a Python that imports both it and Sage.
"""

import argparse
import subprocess
import tempfile
from collections import Counter
from fractions import Fraction
from typing import Any

from measure import cold_run, report_exceptions

import drdpy
from drdpy.points.curves import resolve_curve
from drdpy.tables.records import describe_statuses

PRIMES = (11, 17, 19)
SINGLE_PAIRS = ((21, 11, "11a1"), (41, 7, "35a1"), (5, 37, "37a1"), (401, 37, "37a1"), (12, 307, None))
# The 20 digits of darmonpoints' own example. Version 8.3 imports a name that Sage 10.9 has dropped.
DARMONPOINTS = """
import time
from sage.all import ZZ, EllipticCurve
from sage.rings.number_field import number_field
number_field.is_fundamental_discriminant = lambda D: ZZ(D).is_fundamental_discriminant()
from darmonpoints.darmonpoints import darmon_point
started = time.process_time()
point = darmon_point(ZZ({p}), EllipticCurve({curve}), ZZ({D}), 20, sign_at_infinity={sign},
                     cohomological=False, use_magma=False, use_ps_dists=True)
print(f"{{time.process_time() - started:.1f}} CPU-s after its imports; {{point!s:.100}}")
"""


def single_pairs() -> None:
    for D, p, label in SINGLE_PAIRS:
        with cold_run("point", D, p, *(("--curve", label) if label else ()), "--backend", "pari") as run:
            print(f"({D}, {p}) on {label or 'the default curve'}: {run}")


def darmonpoints(python: str) -> None:
    for (D, p, label), sign in zip(SINGLE_PAIRS[:2], (-1, 1), strict=True):
        script = DARMONPOINTS.format(D=D, p=p, curve=list(resolve_curve(label).invariants), sign=sign)
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([python, "-c", script], cwd=folder, capture_output=True, text=True, check=False)
        outcome = f"did not run: {done.stderr.splitlines()[-1]}" if done.returncode else done.stdout.splitlines()[-1]
        print(f"darmonpoints, ({D}, {p}) on {label}: {outcome}")


def atlas() -> None:
    selection = ("--primes", ",".join(map(str, PRIMES)), "--max-disc", 999)
    with cold_run("points", *selection, "--backend", "pari", "--cores", 1, "-o", "points.csv") as run:
        print(f"D < 1000, one core: {run}; {run.statuses('points.csv')}")
        entries = run.entries("points.csv")
    for p in PRIMES:
        print(f"  p = {p}: {describe_statuses([entry.record for entry in entries if entry.record['p'] == p])}")
    report_exceptions(entries, "checked", "torsion")


def curves() -> None:
    selection = ("--max-conductor", 100, "--max-disc", 199, "--sign", "both", "--time-limit", 60)
    with cold_run("points", *selection, "--backend", "pari", "--cores", 1, "-o", "points.csv") as run:
        print(f"conductor up to 100, one core: {run}; {run.statuses('points.csv')}")
        entries = run.entries("points.csv")
    report_exceptions(entries, "checked", "torsion")
    heights([entry.record for entry in entries])


def heights(records: list[dict[str, Any]]) -> None:
    counts: Counter[tuple[str, str]] = Counter()
    for record in records:
        if record["status"] != "not-found":
            for entry in drdpy.point_evidence(_result(record), generators=False):
                counts[record["status"], "agree" if entry.agrees else "DISAGREE"] += 1
    for (status, verdict), count in sorted(counts.items()):
        print(f"  heights against L': {count} characters of {status} pairs {verdict}")


def _result(record: dict[str, Any]) -> drdpy.StarkHeegnerPoints:
    """As much of the result as the evidence reads."""
    points = [
        drdpy.StarkHeegnerPoint(
            drdpy.Form(*point["form"]),
            point["status"],
            multiple=point["multiple"],
            coordinates=point["x"] and tuple(tuple(drdpy.parse_polynomial(point[name]) or [0]) for name in "xy"),
        )
        for point in record["points"]
    ]
    field = tuple(map(int, drdpy.parse_polynomial(record["field"] or "0")))
    setting = (record["D"], record["p"], tuple(record["curve"]), record["backend"], record["method"], points)
    return drdpy.StarkHeegnerPoints(
        *setting, field_coefficients=field, sign=record["sign"], scale=Fraction(record["scale"])
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--curves", action="store_true")
    parser.add_argument("--darmonpoints", metavar="PYTHON")
    arguments = parser.parse_args()
    single_pairs()
    if arguments.darmonpoints:
        darmonpoints(arguments.darmonpoints)
    atlas()
    if arguments.curves:
        curves()


if __name__ == "__main__":
    main()
