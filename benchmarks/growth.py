"""How the cost of a unit grows with D and with p, as Markdown tables. The pairs of a row share their tables."""

import argparse
import random
import statistics

from measure import cold_run

from drdpy import eligible_pairs

# (bound on D, p)
GROWING_DISCRIMINANT = [(10**k, 5) for k in (3, 4, 5, 6)]
GROWING_PRIME = [(3000, p) for p in (2, 11, 101, 1009, 9973)]


def print_row(bound: int, p: int, size: int) -> None:
    """Random D between half the bound and the bound."""
    candidates = random.Random(bound + p).sample(range(bound // 2, bound), min(20 * size, bound // 2))
    eligible = [D for D in candidates if eligible_pairs([D], [p])][:size]
    with cold_run(
        "units", "--primes", p, "--discriminants", ",".join(map(str, eligible)), "--cores", 1, "-o", "u.csv"
    ) as run:
        entries, statuses = run.entries("u.csv"), run.statuses("u.csv")
    seconds = [entry.seconds for entry in entries]
    times = (f"{figure(seconds):.2g}" for figure in (statistics.median, statistics.mean, max))
    digits = max(entry.record["precision"] for entry in entries)
    print(f"| {bound:,} | {p} | {statuses} | {' | '.join(times)} | {digits} | {run.megabytes:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=100, help="pairs for each row (default: %(default)s)")
    size = parser.parse_args().sample
    print("| D below | p | Pairs | Median (s) | Mean (s) | Dearest (s) | Most digits | MB |\n" + "|---" * 8 + "|")
    for bound, p in GROWING_DISCRIMINANT + GROWING_PRIME:
        print_row(bound, p, size)


if __name__ == "__main__":
    main()
