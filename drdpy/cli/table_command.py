"""What `drdpy units` and `drdpy points` share: the choice of pairs, the progress bar and the output."""

import argparse
import contextlib
import logging
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from tqdm import tqdm

from drdpy.batch.computation import available_cores, compute
from drdpy.batch.journal import Journal, open_journal
from drdpy.batch.pair_selection import ONLY_ORDERS, Selection
from drdpy.batch.request import Request
from drdpy.batch.task import Record
from drdpy.engines.options import ENGINES
from drdpy.errors import InputError
from drdpy.reading.text import printable
from drdpy.storage.atomic import write_atomically
from drdpy.tables.formats import FORMATS, encoded_for, format_for, formatted
from drdpy.tables.records import Table, describe_statuses

logger = logging.getLogger(__name__)


def integers(text: str) -> list[int]:
    words = re.findall(r"[^\s,;\[\]]+", text.replace("−", "-"))
    if not words or not all(re.fullmatch(r"[-+]?[0-9]{1,60}", word) for word in words):
        raise argparse.ArgumentTypeError(f"expected whole numbers separated by commas, not {text[:40]!r}")
    return [int(word) for word in words]


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, not {text}")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"must be a positive number of seconds, not {text}")
    return float(text)


def file_name(text: str) -> Path:
    if text.endswith("/"):
        raise argparse.ArgumentTypeError(f"{printable(text)} is a folder; give the name of a file")
    return Path(text)


def add_table_arguments(parser: argparse.ArgumentParser, methods: tuple[str, ...]) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--max-disc", type=int, metavar="N", help="every eligible D up to and including N")
    which.add_argument("--discriminants", type=integers, metavar="D,D,...", help="just these")
    parser.add_argument("--min-disc", type=int, metavar="N", help="with --max-disc, start at N")
    parser.add_argument(
        "--orders",
        nargs="?",
        const=True,
        default=False,
        choices=[ONLY_ORDERS],
        help=f"add the orders that are not maximal to the range; `--orders {ONLY_ORDERS}` takes no others",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=file_name,
        metavar="FILE",
        help="write here, not to standard output, and keep FILE.journal, from which a later call resumes",
    )
    parser.add_argument("--format", choices=FORMATS, help="default: by the ending of FILE, which .gz may follow")
    parser.add_argument("--method", choices=methods, default=methods[0], help="default: %(default)s")
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="default: the cheaper for each pair")
    parser.add_argument("--cores", type=count, default=available_cores(), metavar="N", help="default: all")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="give up a pair after this")
    parser.add_argument(
        "--attempt",
        type=count,
        default=1,
        metavar="N",
        help="raise this to retry the journal's unfinished pairs",
    )


def selection_from(arguments: argparse.Namespace) -> Selection:
    if not arguments.discriminants:
        low = 1 if arguments.min_disc is None else arguments.min_disc
        return Selection.of_range(arguments.primes, low, arguments.max_disc, arguments.orders)
    if arguments.min_disc is not None:
        raise InputError("--min-disc goes with --max-disc, not with --discriminants")
    return Selection.of_list(arguments.primes, arguments.discriminants)


def make_table(arguments: argparse.Namespace, request: Request, cores: int) -> int:
    """Exit status 1 says that some pair is `not-found`; the table is written all the same."""
    output: Path | None = arguments.output if arguments.output != Path("-") else None
    if output:
        _require_writable(output)
    chosen = format_for(output or Path(), arguments.format)
    request.require_valid()
    with _journal_beside(output) as journal:
        table = Table(request.kind, _records(request, journal, cores), request.is_general)
    _write(output, formatted(table, chosen, request.selection))
    logger.info("%s", describe_statuses(table.records))
    return int(any(record["status"] == "not-found" for record in table.records))


def _records(request: Request, journal: Journal | None, cores: int) -> list[Record]:
    work = [(task, request.selection.pairs(task)) for task in request.tasks]
    total = sum(len(pairs) for _, pairs in work)
    stored = sum(1 for task, pairs in work for _ in journal.find(task, pairs)) if journal else 0
    if stored:
        logger.info("%s of %s pairs are in the journal", f"{stored:,}", f"{total:,}")
    # tqdm's monitor is a thread, which must not exist when the workers are forked.
    tqdm.monitor_interval = 0
    with tqdm(total=total, initial=stored, unit="pair", disable=None, smoothing=0.05) as bar:
        return [
            entry.record
            for task, pairs in work
            for entry in compute(task, pairs, journal=journal, cores=cores, progress=bar.update)
        ]


def _is_stream(output: Path) -> bool:
    """Whether it is a device or a pipe, such as /dev/stdout, which is written to and never replaced."""
    by_name = output.absolute().is_relative_to("/dev/fd") or output.parent == Path("/dev")
    return by_name or output.is_fifo() or output.is_char_device()


@contextlib.contextmanager
def _writing_to(output: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"cannot write to {printable(str(output))}: {getattr(error, 'strerror', error)}") from None


def _require_writable(output: Path) -> None:
    """The table is renamed into place, which would get round a file's own protection."""
    with _writing_to(output):
        if output.is_dir():
            raise ValueError("it is a folder; give the name of a file")
        if (output.exists() or _is_stream(output)) and not os.access(output, os.W_OK):
            raise ValueError("it is write-protected" if output.exists() else "there is no such device")
        folder = next(folder for folder in output.resolve().parents if folder.exists())
        if not _is_stream(output) and not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
            raise ValueError(f"{printable(str(folder))} is no folder that can be written to")


@contextlib.contextmanager
def _journal_beside(output: Path | None) -> Iterator[Journal | None]:
    if output is None or _is_stream(output):
        yield None
        return
    with contextlib.ExitStack() as stack:
        path = output.with_name(f"{output.name}.journal")
        with _writing_to(path):
            journal = stack.enter_context(open_journal(path))
        yield journal


def _write(output: Path | None, pieces: Iterable[str]) -> None:
    if output is None:
        sys.stdout.writelines(pieces)
    elif _is_stream(output):
        with output.open("wb") as stream:
            stream.writelines(encoded_for(output, pieces))
    else:
        write_atomically(output.resolve(), encoded_for(output, pieces))
