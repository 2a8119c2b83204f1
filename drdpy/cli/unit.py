"""`drdpy unit D p`."""

import argparse
import json

from drdpy.cli.arguments import add_pair
from drdpy.engines.options import ENGINES
from drdpy.units.options import METHODS, PROOF_TIME_LIMIT
from drdpy.units.unit import brumer_stark_unit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pair(parser)
    parser.add_argument("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="default: %(default)s")
    parser.add_argument("--prove", action="store_true", help="prove the result exactly")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="give up after this, the proof included")
    parser.add_argument(
        "--proof-time-limit",
        type=float,
        default=PROOF_TIME_LIMIT,
        metavar="SECONDS",
        help="leave the status `checked` after this (default: %(default)g)",
    )


def run(arguments: argparse.Namespace) -> int:
    unit = brumer_stark_unit(
        arguments.D,
        arguments.p,
        method=arguments.method,
        engine=arguments.engine,
        prove=arguments.prove,
        time_limit=arguments.time_limit,
        proof_time_limit=arguments.proof_time_limit,
    )
    if arguments.json:
        print(json.dumps(unit.as_record(), indent=2))
    else:
        if unit.polynomial:
            print(unit.polynomial)
            print("valuations:", *unit.valuations)
        print(f"status: {unit.status}" + (f" ({unit.reason})" if unit.reason else ""))
    return int(unit.status == "not-found")
