"""What `drdpy units` and `drdpy points` share: the choice of pairs, the progress bar and the output."""

import argparse
import contextlib
import logging
import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tqdm import tqdm

from drdpy.batch.computation import available_cores, compute
from drdpy.batch.journal import Journal, open_journal
from drdpy.batch.pair_selection import Selection
from drdpy.batch.solver import require_solvable
from drdpy.batch.task import Task
from drdpy.errors import InputError
from drdpy.storage.atomic import write_atomically
from drdpy.tables.records import Table, describe_statuses, to_json_lines

logger = logging.getLogger(__name__)

FORMATS = ("csv", "jsonl", "tex", "gp", "sage", "m")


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


def add_table_arguments(parser: argparse.ArgumentParser, methods: tuple[str, ...]) -> None:
    parser.add_argument("--primes", type=integers, required=True, metavar="P,P,...")
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--max-disc", type=int, metavar="N", help="every eligible D up to and including N")
    which.add_argument("--discriminants", type=integers, metavar="D,D,...", help="just these")
    parser.add_argument("--min-disc", type=int, metavar="N", help="with --max-disc, start at N")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write here, not to standard output, and keep FILE.journal, from which a later call resumes",
    )
    parser.add_argument("--format", choices=FORMATS, help="default: the ending of FILE, or else csv")
    parser.add_argument("--method", choices=methods, default=methods[0], help="default: %(default)s")
    parser.add_argument("--cores", type=count, default=available_cores(), metavar="N", help="default: all")
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="give up a pair after this")
    parser.add_argument(
        "--attempt",
        type=count,
        default=1,
        metavar="N",
        help="raise this to retry the journal's unfinished pairs",
    )


def make_table(arguments: argparse.Namespace, task: Task, cores: int) -> int:
    """Exit status 1 says that some pair is `not-found`; the table is written all the same."""
    selection = _selection(arguments)
    selection.require_valid()
    require_solvable(task, selection.primes)
    output: Path | None = arguments.output if arguments.output != Path("-") else None
    with _journal_beside(output) as journal:
        pairs = selection.pairs()
        stored = len(journal.find(task, pairs)) if journal else 0
        if stored:
            logger.info("%s of %s pairs are in the journal", f"{stored:,}", f"{len(pairs):,}")
        # tqdm's monitor is a thread, which must not exist when the workers are forked.
        tqdm.monitor_interval = 0
        with tqdm(total=len(pairs), initial=stored, unit="pair", disable=None, smoothing=0.05) as bar:
            entries = compute(task, pairs, journal=journal, cores=cores, progress=bar.update)
    table = Table(task.kind, [entry.record for entry in entries])
    ending = output.suffix[1:].lower() if output else ""
    _write(output, _formatted(table, selection, arguments.format or ending))
    logger.info("%s", describe_statuses(table.records))
    return int(any(record["status"] == "not-found" for record in table.records))


def _selection(arguments: argparse.Namespace) -> Selection:
    if not arguments.discriminants:
        low = 1 if arguments.min_disc is None else arguments.min_disc
        return Selection.of_range(arguments.primes, low, arguments.max_disc)
    if arguments.min_disc is not None:
        raise InputError("--min-disc goes with --max-disc, not with --discriminants")
    return Selection.of_list(arguments.primes, arguments.discriminants)


def _is_stream(output: Path) -> bool:
    """Whether it is a device or a pipe, such as /dev/stdout, which is written to and never replaced."""
    return output.absolute().is_relative_to("/dev/fd") or output.parent == Path("/dev") or output.is_fifo()


@contextlib.contextmanager
def _journal_beside(output: Path | None) -> Iterator[Journal | None]:
    """Opening it also shows, before any work is done, that the folder can be written to."""
    if output is None or _is_stream(output):
        yield None
        return
    if output.is_dir():
        raise InputError(f"{output} is a folder; give the name of a file")
    with contextlib.ExitStack() as stack:
        try:
            journal = stack.enter_context(open_journal(output.with_name(f"{output.name}.journal")))
        except OSError as error:
            raise InputError(f"cannot write to {output}: {error.strerror}") from None
        yield journal


def _formatted(table: Table, selection: Selection, ending: str) -> str:
    """The libraries are imported late: pandas starts threads, which must not exist before the fork."""
    if ending == "jsonl":
        return to_json_lines(table)
    if ending == "tex":
        from drdpy.tables.latex import Layout, to_latex

        return to_latex(table, selection, Layout(table.kind))
    if ending in ("gp", "sage", "m"):
        from drdpy.tables.exports import to_code

        return to_code(table, ending)
    from drdpy.tables.spreadsheet import to_csv

    return to_csv(table)


def _write(output: Path | None, text: str) -> None:
    if output is None:
        sys.stdout.write(text)
    elif _is_stream(output):
        output.write_text(text, encoding="utf-8")
    else:
        write_atomically(output.resolve(), text)
