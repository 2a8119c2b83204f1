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
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Snakemake:
    """A command, the folder that the user typed it in, and the descriptor of the run's lock.

    The process shares that lock and writes to no pipe of ours, so it does no harm if it outlives this one.
    """

    command: list[str]
    start: Path
    lock: int | None

    def run(self, log: Path | None) -> int:
        """Its exit status. With a log, its messages go there, and a terminal shows a bar of its jobs instead."""
        kept = [] if self.lock is None else [self.lock]
        with (
            log.open("wb") if log else contextlib.nullcontext() as stream,
            subprocess.Popen(self.command, cwd=self.start, env=_environment(), stderr=stream, pass_fds=kept) as process,
            _forwarding_signals(process) as received,
        ):
            if log:
                _show_progress(process, log)
            process.wait()
        if received:
            raise KeyboardInterrupt
        return process.returncode


def _environment() -> dict[str, str]:
    """Snakemake and Matplotlib need folders to write to. Where the user's are read-only, they get the run's."""
    environment = dict(os.environ)
    for variable, default, part in (("XDG_CACHE_HOME", ".cache", "snakemake"), ("MPLCONFIGDIR", ".config", "")):
        try:
            usual = Path(os.environ.get(variable) or Path.home() / default, part)
            usual.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=usual).close()
        except (OSError, RuntimeError):
            environment[variable] = str(STATE_FOLDER.absolute() / "cache")
    return environment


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
