"""`drdpy run [PRESET | CONFIG FILE] [TARGET ...] [SNAKEMAKE ARGS]`."""

import argparse
import contextlib
import importlib.util
import itertools
import os
import re
import sys
from pathlib import Path
from typing import Any

from drdpy.errors import ComputationError, InputError
from drdpy.pipeline import closing, preflight
from drdpy.pipeline.config import PRESETS, resolve_config
from drdpy.pipeline.config_text import read_assignments, read_config_file
from drdpy.pipeline.launch import Snakemake, snakemake_command
from drdpy.pipeline.plan import Plan
from drdpy.pipeline.stages import STAGES
from drdpy.reading.text import printable, quoted
from drdpy.resources import resource
from drdpy.storage.atomic import write_atomically

TARGETS = (
    *("all", "unit_tables", "point_tables", "class_field_tables"),
    *("figures", "exports", "pdf", "report", "publish", "compare_backends"),
)
_CHOOSES_CORES = re.compile(r"-[a-z]?[cj]([0-9]*|all)|--(cores|jobs)(=.*)?")
_CHOOSES_PROFILE = re.compile(r"--(workflow-)?profile(=.*)?")
_ASKS_FOR_DETAIL = ("--verbose", "--printshellcmds", "-p")
# With these, Snakemake answers a question or tidies up, and runs no job.
_RUNS_NO_JOB = re.compile(
    r"--dry-?run|-[pkfFq]*n[pkfFq]*|-[lSDv]|--l[tu]|--(list|cleanup|delete|containerize|archive|generate|print-c).*"
    r"|--(lint|(detailed-)?summary|(d3)?dag|rulegraph|filegraph|unlock|version)(=.*)?"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = f"%(prog)s [{'|'.join(PRESETS)}|FILE.yaml] [TARGET ...] [OPTION ...]"
    parser.epilog = (
        "With no arguments it makes the paper's tables and figures in results/paper. "
        f"The targets are {', '.join(TARGETS)}; the first is the default. Any other option, such as --cores N or "
        "--dry-run, goes to Snakemake. Its own output goes to a log, or with --verbose to the screen."
    )
    parser.allow_abbrev = False
    many: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    parser.add_argument("--configfile", "--configfiles", type=Path, metavar="FILE", help="YAML or JSON", **many)
    parser.add_argument("--config", "-C", metavar="KEY=VALUE", help="change single settings", **many)
    parser.add_argument("--directory", "-d", type=Path, default=Path(), metavar="FOLDER", help="work there")
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to a SLURM cluster")
    parser.set_defaults(forwarded=[])


def run(arguments: argparse.Namespace) -> int:
    """Check everything that can be checked, then run Snakemake."""
    files, presets, words = _sorted_words(arguments.forwarded)
    given: dict[str, Any] = {}
    for path in files + arguments.configfile:
        given |= read_config_file(path)
    given |= read_assignments(arguments.config) | ({"preset": presets[-1]} if presets else {})
    config, words = resolve_config(given), _default_options(words, slurm=arguments.slurm) + words
    start = Path.cwd()
    with contextlib.ExitStack() as stack:
        try:
            arguments.directory.mkdir(parents=True, exist_ok=True)
            stack.enter_context(contextlib.chdir(arguments.directory))
            plan = Plan(config)
            preflight.require_computable(plan, publishing="publish" in words)
            is_question = any(map(_RUNS_NO_JOB.fullmatch, words))
            lock = None if is_question else stack.enter_context(preflight.prepared_folder(plan))
            command = snakemake_command(config, ["--nolock"] * (lock is not None) + words, Path())
        except OSError as error:
            place = printable(str(error.filename or arguments.directory))
            raise InputError(f"cannot work in {place}: {error.strerror}") from None
        snakemake = Snakemake(command, start, lock)
        if is_question:
            return _exit_status(snakemake.run(None))
        is_quiet = not any(word in _ASKS_FOR_DETAIL for word in words)
        return _make(plan, snakemake, arguments.directory, is_quiet=is_quiet)


def _make(plan: Plan, snakemake: Snakemake, shown_folder: Path, *, is_quiet: bool) -> int:
    log = Path(plan.folder, "logs/snakemake.log")
    write_atomically(log, "")
    started = log.stat().st_mtime
    status = _exit_status(snakemake.run(log if is_quiet else None))
    transcript = log.read_text("utf-8", errors="replace")
    if missing := re.search(r"^No rule to produce (\S+)", transcript, re.MULTILINE):
        raise _unknown_word(missing[1])
    if status == 2 and is_quiet:
        raise InputError(closing.describe_failure(transcript)[0].rpartition(" error: ")[2])
    set_aside = closing.set_aside_stale_results(plan)
    if status == 0:
        print(*closing.describe_results(plan, shown_folder / plan.folder, set_aside, started), sep="\n")
    elif is_quiet:
        for cause in closing.describe_failure(transcript):
            print(f"drdpy: {cause}", file=sys.stderr)
        moved = f", and {set_aside} outdated result(s) were moved to {closing.SUPERSEDED}/" * bool(set_aside)
        raise ComputationError(f"the run failed{moved}; Snakemake's log is {printable(str(shown_folder / log))}")
    return status


def _exit_status(snakemakes: int) -> int:
    return snakemakes if snakemakes in (0, 2) else 1


def _sorted_words(forwarded: list[str]) -> tuple[list[Path], list[str], list[str]]:
    """The config files, the presets, and what is left for Snakemake. After an option, a word may be its value."""
    files, presets, words = [], [], []
    leading = list(itertools.takewhile(lambda word: not word.startswith("-"), forwarded))
    for previous, word in itertools.pairwise(["", *forwarded]):
        is_snakemakes = word.startswith("-") or re.fullmatch(r"--\S*(profile|metadata)", previous)
        is_target = word in (*TARGETS, *STAGES, "reported") or re.match(r"(\./)?results/(?!.*\.ya?ml$)", word)
        if is_snakemakes or is_target:
            words.append(word)
        elif word in PRESETS:
            presets.append(word)
        elif word.lower().endswith((".yaml", ".yml", ".json")) or (word in leading and os.path.isfile(word)):  # noqa: PTH113
            files.append(Path(word))
        elif word in leading:
            raise _unknown_word(word)
        else:
            words.append(word)
    return files, presets, words


def _unknown_word(word: str) -> InputError:
    return InputError(
        f"{quoted(word)} is no preset, config file or target; "
        f"the presets are {', '.join(PRESETS)}, and the targets are {', '.join(TARGETS)}"
    )


def _default_options(words: list[str], *, slurm: bool) -> list[str]:
    options = ["--rerun-incomplete", "--scheduler=greedy"]
    if any(re.fullmatch(r"--report(=.*)?", word) for word in words):
        options.append("--report-after-run")
    if slurm:
        if importlib.util.find_spec("snakemake_executor_plugin_slurm") is None:
            raise InputError("--slurm needs a plugin: pip install snakemake-executor-plugin-slurm")
        return [*options, f"--profile={resource('workflow/profiles/slurm')}"]
    has_profile = os.environ.get("SNAKEMAKE_PROFILE") or any(map(_CHOOSES_PROFILE.fullmatch, words))
    return options if has_profile or any(map(_CHOOSES_CORES.fullmatch, words)) else [*options, "--cores=all"]
