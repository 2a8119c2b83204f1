"""Times what the tests cannot: `python benchmarks/limits.py [refusals] [time-limits]`.

Just past each limit of docs/limits.md, the refusal must come within 2 seconds under a 2 GB cap. With
`--time-limit`, a command must end within 3 seconds of it, whichever step is slow. Exit status 1 if one does not.
"""

import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from past_limits import REQUESTS, prepare

CAP = 2 * 10**9
REFUSAL_SECONDS = 2
LIMIT_SECONDS = 2
OVERRUN_SECONDS = 3
# A Magma that never answers.
SILENT = "--backend magma --magma-command ./silent"
# Each command, and the step in which it is slow.
SLOW = {
    "unit 99999985 11": "the class group and the periods",
    "unit 321 9973": "the cocycle's tables",
    "unit 50169 13 --engine series": "the series, in the kernel",
    "unit 2005 997 --engine series": "the functional, in FLINT",
    "unit 50169 13 --method lll": "fpylll",
    "unit 3589509 2 --prove": "the proof",
    "smoothed 8441 3 --power 150": "the power of the unit",
    "class-field 99999985": "the choice of p and the unit",
    "class-field 78401 --narrow --prove --reduce": "the reduction, in PARI",
    "point 21 997": "the curve's tables",
    "point 999033 11 --engine series": "the series of a point",
    "point 5089 17 --method recognise": "recognition, in fpylll",
    "point 99999985 11": "the class field",
    "point 17 3 --curve 9906a1": "the modular symbol",
    "point 99996 11 --method mordell-weil": "the generators, in PARI",
    f"point 21 11 {SILENT}": "starting the backend",
    "units --primes 11 --discriminants 99999985": "a worker",
    "units --primes 997 --discriminants 2005 --engine series": "a worker in FLINT",
    "points --primes 997 --discriminants 21": "a worker, on the curve's tables",
    "points --curve 9906a1 --primes 3 --discriminants 17": "a worker, on the modular symbol",
    f"points --primes 11 --discriminants 21 {SILENT}": "a worker's backend",
    "verify slow-unit.csv": "recomputing a unit",
    "verify slow-curve.csv": "recomputing a point",
    "verify slow-comparison.csv": "comparing a polynomial with huge coefficients",
}
HUGE = f"3^200000*x^26 + 3^90000*x^19 + {'7' * 99_000}*x^13 + 3^90000*x^7 + 3^200000"
FILES = {
    "silent": "#!/bin/sh\nexec sleep 600\n",
    "slow-unit.csv": "D,p,polynomial\n99999985,11,x^2 + x + 1\n",
    "slow-curve.csv": "D,p,x_minpoly,y_minpoly\n21,997,x + 1,x^2 + x + 1\n",
    "slow-comparison.csv": f"D,p,polynomial\n8441,3,{HUGE}\n",
}


def timed(command: str, allowed: float, cap: int | None) -> tuple[float, int, str]:
    """Wall time, exit status and all output, from an empty folder and a cold cache."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prepare(command, folder)
        for file, text in FILES.items():
            (folder / file).write_text(text)
        (folder / "silent").chmod(0o700)
        started = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "drdpy", *command.split()],
            cwd=folder,
            env=os.environ | {"DRDPY_CACHE": str(folder / "cache")},
            preexec_fn=(lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap))) if cap else None,
            process_group=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        try:
            output = process.communicate(timeout=2 * allowed)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            output = process.communicate()[0]
        return time.perf_counter() - started, process.returncode, output


def holds(command: str, remark: str, allowed: float, mark: str, cap: int | None = None) -> bool:
    """Prints one line. Without `mark` in its output, the case ended too soon to try what it is meant to."""
    seconds, status, output = timed(command, allowed, cap)
    is_clean = status in (0, 1, 2) and not any(word in output for word in ("Traceback", "Warning", "cypari2"))
    verdict = "LATE" if seconds > allowed else "UNCLEAN" if not is_clean else "ok" if mark in output else "early"
    print(f"{verdict:8}{seconds:5.2f} s  status {status}  drdpy {command}  ({remark})", flush=True)
    if verdict != "ok":
        print(f"        {output[-300:]!r}")
    return verdict == "ok" or (verdict == "early" and status != 2)


def main(parts: list[str]) -> int:
    results = []
    if "refusals" in parts:
        for limit, commands in REQUESTS.items():
            results += (holds(command, limit, REFUSAL_SECONDS, "", CAP) for command in commands)
    if "time-limits" in parts:
        for command, step in SLOW.items():
            allowed = LIMIT_SECONDS + OVERRUN_SECONDS
            results.append(holds(f"{command} --time-limit {LIMIT_SECONDS}", step, allowed, "time limit"))
    print(f"{sum(results)} of {len(results)} hold")
    return int(not results or not all(results))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["refusals", "time-limits"]))
