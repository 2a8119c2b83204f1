"""Snakemake as a process: its command line and environment, and watching it through its log."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from drdpy.batch.task import digest
from drdpy.resources import resource
from drdpy.storage.atomic import write_atomically

STATE_FOLDER = Path(".snakemake/drdpy")
POLL_SECONDS = 0.2
_TOTAL = re.compile(rb"total +([0-9]+)")
_PROGRESS = re.compile(rb"([0-9]+) of ([0-9]+) steps .* done")


def snakemake_command(config: dict[str, Any], words: list[str], folder: Path) -> list[str]:
    """Save the config in the working folder, where a cluster's jobs can read it, and return the command."""
    saved = folder.absolute() / STATE_FOLDER / f"{digest(config)[:16]}.json"
    write_atomically(saved, json.dumps(config, indent=2))
    return [
        # -P keeps the working folder's own Python files from being imported.
        *(sys.executable, "-P", "-m", "snakemake"),
        *("--configfile", str(saved)),
        *("--snakefile", str(resource("Snakefile"))),
        *("--directory", str(folder.absolute())),
        *words,
    ]


def snakemake_environment(folder: Path) -> dict[str, str]:
    """Snakemake and Matplotlib need folders to write to. Where the user's are read-only, they get the run's."""
    environment = dict(os.environ)
    for variable, default, part in (("XDG_CACHE_HOME", ".cache", "snakemake"), ("MPLCONFIGDIR", ".config", "")):
        try:
            usual = Path(os.environ.get(variable) or Path.home() / default, part)
            usual.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=usual).close()
        except (OSError, RuntimeError):
            environment[variable] = str(folder.absolute() / STATE_FOLDER / "cache")
    return environment


def run_snakemake(command: list[str], environment: dict[str, str], log: Path | None, lock: int | None) -> int:
    """Its exit status. With a log, its messages go there, and a terminal shows a bar of its jobs instead.

    It shares the lock and writes to no pipe of ours, so it does no harm if it outlives this process.
    """
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(log.open("wb")) if log else None
        kept = [] if lock is None else [lock]
        process = stack.enter_context(subprocess.Popen(command, env=environment, stderr=stream, pass_fds=kept))
        received = stack.enter_context(_forwarding_signals(process))
        if log:
            _show_progress(process, log)
        process.wait()
    if received:
        raise KeyboardInterrupt
    return process.returncode


@contextlib.contextmanager
def _forwarding_signals(process: subprocess.Popen[bytes]) -> Iterator[list[int]]:
    """Let Snakemake end its jobs in good order. Gives the list of the signals that have come."""
    received: list[int] = []

    def forward(number: int, _frame: object) -> None:
        received.append(number)
        process.send_signal(number)

    previous = {number: signal.signal(number, forward) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _show_progress(process: subprocess.Popen[bytes], log: Path) -> None:
    from tqdm import tqdm

    with log.open("rb") as stream, tqdm(unit="job", disable=None, leave=False, smoothing=0) as bar:
        while not bar.disable and process.poll() is None:
            for line in stream.readlines():
                if total := _TOTAL.match(line):
                    bar.total = int(total[1])
                elif progress := _PROGRESS.match(line):
                    bar.n, bar.total = map(int, progress.groups())
            bar.refresh()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
