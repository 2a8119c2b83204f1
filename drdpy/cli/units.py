"""`drdpy units --primes 2,3 --max-disc N -o FILE`."""

import argparse

from drdpy.batch.request import Request
from drdpy.batch.task import Task
from drdpy.cli.table_command import add_table_arguments, integers, make_table, seconds, selection_from
from drdpy.units.options import METHODS, PROOF_TIME_LIMIT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--primes", type=integers, required=True, metavar="P,P,...")
    add_table_arguments(parser, METHODS)
    parser.add_argument("--prove", action="store_true", help="prove each result exactly")
    parser.add_argument(
        "--proof-time-limit",
        type=seconds,
        default=PROOF_TIME_LIMIT,
        metavar="SECONDS",
        help="leave a pair `checked` after this (default: %(default)g)",
    )


def run(arguments: argparse.Namespace) -> int:
    task = Task(
        "units",
        arguments.method,
        engine=arguments.engine,
        prove=arguments.prove,
        time_limit=arguments.time_limit,
        proof_time_limit=arguments.proof_time_limit,
        attempt=arguments.attempt,
    )
    return make_table(arguments, Request((task,), selection_from(arguments)), arguments.cores)
