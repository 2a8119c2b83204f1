"""`drdpy class-field D`."""

import argparse
import json

from drdpy.engines.options import ENGINES
from drdpy.fields.hilbert import hilbert_class_field


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("D", type=int, help="the discriminant of a real quadratic field, or of an order in one")
    parser.add_argument("--narrow", action="store_true", help="allow ramification at the infinite places")
    parser.add_argument("--prove", action="store_true", help="prove the result exactly")
    parser.add_argument("--reduce", action="store_true", help="find a polynomial with small coefficients")
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="default: %(default)s")
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="give up after this, the proof and the reduction included"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> int:
    field = hilbert_class_field(
        arguments.D,
        narrow=arguments.narrow,
        prove=arguments.prove,
        reduce=arguments.reduce,
        engine=arguments.engine,
        time_limit=arguments.time_limit,
    )
    if arguments.json:
        print(json.dumps(field.as_record(), indent=2))
    else:
        if field.polynomial:
            print(field.polynomial)
            source = f", from the unit of ({field.unit_discriminant}, {field.p})" if field.p else ""
            print(f"degree: {field.degree} over Q(sqrt({field.D // field.conductor**2})){source}")
        print(f"status: {field.status}" + (f" ({field.reason})" if field.reason else ""))
    return int(field.status == "not-found")
