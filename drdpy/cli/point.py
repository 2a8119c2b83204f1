"""`drdpy point D p`."""

import argparse
import json
import time

from drdpy.cli.arguments import add_pair
from drdpy.cli.backend_arguments import add_backend_arguments, backend_from
from drdpy.engines.options import ENGINES
from drdpy.errors import ComputationError, MemoryLimitError, TimeLimitError
from drdpy.points.evidence import CharacterEvidence, point_evidence
from drdpy.points.options import METHODS, SIGNS
from drdpy.points.result import StarkHeegnerPoints
from drdpy.points.stark_heegner import L_DERIVATIVE_REMARKS, stark_heegner_points

NO_CHARACTER = L_DERIVATIVE_REMARKS["no character"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pair(parser)
    parser.add_argument(
        "--curve",
        metavar="CURVE",
        help="a Cremona label such as 37a1, or a1,a2,a3,a4,a6 of any model (default: a curve of conductor p)",
    )
    parser.add_argument("--sign", choices=SIGNS, help="default: minus, or plus where there is a unit of norm -1")
    parser.add_argument("--engine", choices=ENGINES, default=ENGINES[0], help="default: %(default)s")
    parser.add_argument("--method", choices=METHODS, default=METHODS[0], help="default: %(default)s")
    parser.add_argument(
        "--evidence", action="store_true", help="compare heights with L'(E/F, chi, 1), and points with those of twists"
    )
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="give up after this")
    add_backend_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Status 1 if the point is not found, or if evidence was asked for and is missing or disagrees."""
    started = time.monotonic()
    result = stark_heegner_points(
        arguments.D,
        arguments.p,
        curve=arguments.curve,
        sign=arguments.sign,
        engine=arguments.engine,
        method=arguments.method,
        backend=backend_from(arguments),
        time_limit=arguments.time_limit,
    )
    record, lines, failed = result.as_record(), _describe(result), result.status == "not-found"
    if arguments.evidence and not failed:
        evidence, reason = _evidence(result, arguments.time_limit, time.monotonic() - started)
        record |= {"evidence": [entry.as_record() for entry in evidence], "evidence_reason": reason}
        lines += [f"evidence: {text}" for text in map(_describe_evidence, evidence)] or [f"no evidence: {reason}"]
        failed = not all(entry.agrees for entry in evidence) or reason not in ("", NO_CHARACTER)
    print(json.dumps(record, indent=2) if arguments.json else "\n".join(lines))
    return int(failed)


def _evidence(result: StarkHeegnerPoints, limit: float | None, used: float) -> tuple[list[CharacterEvidence], str]:
    """The entries, or why there are none. The point is printed either way."""
    try:
        evidence = point_evidence(result, time_limit=limit and max(limit - used, 1e-9))
    except TimeLimitError:
        return [], str(TimeLimitError.after(limit or 0))
    except (ComputationError, MemoryLimitError) as error:
        return [], str(error)
    return evidence, "" if evidence else NO_CHARACTER


def _describe(result: StarkHeegnerPoints) -> list[str]:
    lines = [f"curve: {list(result.curve)}", f"label: {result.label or 'none'}", f"sign: {result.sign}"]
    if result.status == "checked":
        principal = result[0].as_record()
        lines += [f"{key}: {principal[key]}" for key in ("x_minpoly", "y_minpoly", "multiple", "height")]
        lines += [f"field: {result.field}", f"coordinates on the model {list(result.curve)}:"]
        lines += [f"{point.form}: [{point.x}, {point.y}]" for point in result]
        lines.append(f"method: {result.method}")
        lines.append(f"backend: {' and '.join(sorted(set(result.steps.values())))}")
    elif result.status == "torsion":
        lines.append(f"L'(E/F, chi, 1): {result.l_derivative}")
    else:
        lines += [f"logarithm of {point.form}: {point.logarithm}" for point in result if point.logarithm is not None]
    return [*lines, f"status: {result.status}" + (f" ({result.reason})" if result.reason else "")]


def _describe_evidence(entry: CharacterEvidence) -> str:
    record = entry.as_record()
    text = f"character of order {entry.order}, L' = {record['l_derivative']}, "
    text += f"height {record['height']}, predicted {record['predicted_height']}"
    if entry.twist is not None:
        multiple = f"{entry.generator_multiple} times" if entry.generator_multiple else "no multiple of"
        text += ", no generator was found" if entry.generator_multiple is None else f", {multiple} the generator"
        text += f" on the twist by {entry.twist}"
    return f"{text}: {'agrees' if entry.agrees else 'DISAGREES'}"
