"""`drdpy stage NAME`: one job of the workflow, with its settings as JSON on standard input."""

import argparse
import json
import sys
from pathlib import Path

from drdpy.errors import InputError
from drdpy.pipeline.stages import STAGES, Job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=STAGES)
    parser.add_argument("--input", type=Path, nargs="*", default=[], metavar="FILE")
    parser.add_argument("--output", type=Path, nargs="*", default=[], metavar="FILE")


def run(arguments: argparse.Namespace) -> int:
    try:
        settings = json.loads("" if sys.stdin.isatty() else sys.stdin.read())
    except ValueError:
        settings = None
    if not isinstance(settings, dict) or "folder" not in settings:
        raise InputError("a stage takes its settings from the workflow; use `drdpy run`")
    STAGES[arguments.name](Job(arguments.input, arguments.output, settings))
    return 0
