"""Snakemake as a process: its command line and environment, and watching it through its log."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from drdpy.batch.task import digest
from drdpy.resources import resource
from drdpy.storage.atomic import write_atomically

STATE_FOLDER = Path(".snakemake/drdpy")
POLL_SECONDS = 0.2
# Ctrl-C reaches Snakemake too, which then gets this long to end before it is signalled again.
INTERRUPT_GRACE = 3.0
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
            _noting_signals() as received,
            _progress_bar(log) as refresh,
        ):
            while not received and not _has_ended(process, POLL_SECONDS):
                refresh()
            if received:
                _interrupt(process)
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


def _has_ended(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    """Do what Ctrl-C does. If Snakemake alone were signalled, it would wait for its jobs to finish."""
    import psutil

    if not _has_ended(process, INTERRUPT_GRACE):
        snakemake = psutil.Process(process.pid)
        for member in [snakemake, *snakemake.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                member.send_signal(signal.SIGINT)
    process.wait()


@contextlib.contextmanager
def _noting_signals() -> Iterator[list[int]]:
    """Gives the list of the requests to stop that have come."""
    received: list[int] = []
    previous = {n: signal.signal(n, lambda number, _: received.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def _progress_bar(log: Path | None) -> Iterator[Callable[[], None]]:
    """Gives the function that brings the bar up to date with the log. Without a log or a terminal there is none."""
    if log is None or not sys.stderr.isatty():
        yield lambda: None
        return
    from tqdm import tqdm

    with log.open("rb") as stream, tqdm(unit="job", leave=False, smoothing=0) as bar:

        def refresh() -> None:
            for line in stream.readlines():
                if total := _TOTAL.match(line):
                    bar.total = int(total[1])
                elif progress := _PROGRESS.match(line):
                    bar.n, bar.total = map(int, progress.groups())
            bar.refresh()

        yield refresh
