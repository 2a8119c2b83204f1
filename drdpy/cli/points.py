"""`drdpy points --primes 11,17 --max-disc N -o FILE`."""

import argparse
import re

from drdpy.batch.request import SIGN_CHOICES, Request
from drdpy.batch.task import CurveName, Task
from drdpy.cli.backend_arguments import add_backend_arguments
from drdpy.cli.table_command import add_table_arguments, count, integers, make_table, selection_from
from drdpy.points.options import METHODS


def curves(text: str) -> list[CurveName]:
    """Labels separated by commas, or the a-invariants of one curve."""
    return re.findall(r"[^\s,;\[\]]+", text) if re.search("[A-Za-z]", text) else [tuple(integers(text))]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--primes", type=integers, default=[], metavar="P,P,...", help="default: all that a curve has")
    add_table_arguments(parser, METHODS)
    parser.add_argument(
        "--curve",
        type=curves,
        action="extend",
        default=[],
        metavar="CURVE",
        help="Cremona labels such as 11a1,35a1, or the a-invariants of one curve (default: found from p)",
    )
    parser.add_argument("--max-conductor", type=count, metavar="N", help="every optimal curve up to this conductor")
    parser.add_argument("--sign", choices=SIGN_CHOICES, help="default: minus, or plus where a unit has norm -1")
    add_backend_arguments(parser)
    parser.add_argument(
        "--magma-licences", type=count, default=1, metavar="N", help="run at most N Magmas (default: 1)"
    )


def run(arguments: argparse.Namespace) -> int:
    task = Task(
        "points",
        arguments.method,
        engine=arguments.engine,
        backend=arguments.backend,
        grh=arguments.grh,
        magma_command=arguments.magma_command,
        time_limit=arguments.time_limit,
        magma_time_limit=arguments.magma_time_limit,
        attempt=arguments.attempt,
    )
    cores = min(arguments.cores, arguments.magma_licences) if task.may_start_magma else arguments.cores
    request = Request.of_curves(
        task, selection_from(arguments), arguments.curve, arguments.max_conductor, arguments.sign
    )
    return make_table(arguments, request, cores)
