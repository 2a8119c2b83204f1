"""The Stark-Heegner points of one pair (D, p), from the choice of curve to a result with a status."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from drdpy.arithmetic.pairs import require_pair
from drdpy.arithmetic.pari import PariError
from drdpy.arithmetic.polynomials import format_polynomial
from drdpy.arithmetic.time_limit import time_limit as limited_to
from drdpy.backends.protocol import Backend, BackendError, UnsupportedError
from drdpy.backends.selection import open_backend
from drdpy.errors import ComputationError, InputError, TimeLimitError
from drdpy.points.curves import choose_curve
from drdpy.points.mordell_weil import point_from_generators
from drdpy.points.normal_form import checked_conjugates, least_multiple
from drdpy.points.options import METHODS
from drdpy.points.problem import CHECK_DIGITS, Multiple, Problem
from drdpy.points.recognition import point_by_recognition, precision_ladder
from drdpy.points.result import StarkHeegnerPoint, StarkHeegnerPoints

logger = logging.getLogger(__name__)

# As many digits to find a point as to check it. A λ_f that vanishes this far counts as zero.
FIRST_PRECISION = 2 * CHECK_DIGITS
# Beyond this degree of H, descent in Magma is not expected to finish, and `auto` does not ask for it.
DESCENT_DEGREE = 8
# Up to this N·p, recognition takes less time than the Heegner points that PARI's generators may need.
QUICK_DIGITS_TIMES_P = 4000

Step = tuple[str, Callable[[], tuple[Multiple, int]]]


def stark_heegner_points(
    D: int,
    p: int,
    *,
    curve: Iterable[int] | None = None,
    method: str = "auto",
    backend: str | Backend = "auto",
    time_limit: float | None = None,
) -> StarkHeegnerPoints:
    """The point P_A with log P_A = λ_f(A)/L for each narrow class A of Q(√D), on a curve of conductor p.

    `curve` is five a-invariants; by default it is the optimal curve of the first rational newform with
    L(E, 1) ≠ 0. `method` is `auto`, `mordell-weil` (Algorithm 6) or `recognise`. `backend` is `auto`, `pari`,
    `magma` or one from `open_backend`. Bad input raises InputError. A search that fails or takes more than
    `time_limit` seconds gives the status `not-found`.
    """
    D, p = require_pair(D, p)
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    invariants = choose_curve(p, curve).minimal
    with open_backend(backend) as opened:
        problem = Problem(D, p, invariants, opened)
        result = StarkHeegnerPoints(D, p, invariants, opened.name, method, [])
        try:
            with limited_to(time_limit):
                result = _solve(problem, result)
        except (ComputationError, PariError) as error:
            reason = str(error) if isinstance(error, ComputationError) else f"PARI gave up: {error}"
            result = replace(result, points=_without_coordinates(problem, "not-found", reason))
    return replace(result, steps=problem.steps, generator_flags=problem.generator_flags)


def _solve(problem: Problem, blank: StarkHeegnerPoints) -> StarkHeegnerPoints:
    if not any(problem.targets(FIRST_PRECISION)):
        reason = f"lambda_f vanishes to {FIRST_PRECISION} digits"
        return replace(blank, points=_without_coordinates(problem, "torsion", reason), precision=FIRST_PRECISION)
    method, found, precision = _search(problem, blank.method)
    curve = problem.global_curve
    principal = least_multiple(curve, found)
    x_minpoly, y_minpoly = (format_polynomial(curve.minimal_polynomial(c)) for c in principal.point)
    height = curve.height(principal.point)
    points = [
        StarkHeegnerPoint(form, "checked", "", principal.factor, curve.coordinates(point), x_minpoly, y_minpoly, height)
        for form, point in zip(problem.group.forms, checked_conjugates(problem, principal, precision), strict=True)
    ]
    return replace(
        blank, method=method, points=points, precision=precision, field_coefficients=problem.field.polynomial
    )


def _search(problem: Problem, method: str) -> tuple[str, Multiple, int]:
    """Try each step of the plan until one finds the point. A broken backend or a time limit ends the search."""
    *early, (last_name, last_step) = _plan(problem, method)
    for name, step in early:
        try:
            return name, *step()
        except ComputationError as error:
            if isinstance(error, BackendError | TimeLimitError) and not isinstance(error, UnsupportedError):
                raise
            logger.debug("(%d, %d): going on after `%s`: %s", problem.D, problem.p, name, error)
    return last_name, *last_step()


def _plan(problem: Problem, method: str) -> list[Step]:
    """`auto` starts with Magma's descent in small degrees, and otherwise with recognition. Over a genus field it
    asks for generators before recognition turns dear, as they reach large points with few digits."""
    ladder = precision_ladder(FIRST_PRECISION, problem.p)
    generators = ("mordell-weil", partial(point_from_generators, problem, FIRST_PRECISION))

    def recognition(rungs: list[int]) -> list[Step]:
        return [("recognise", partial(point_by_recognition, problem, rungs))] if rungs else []

    if method != "auto":
        return [generators] if method == "mordell-weil" else recognition(ladder)
    if problem.backend.name == "magma" and 2 * len(problem.group) <= DESCENT_DEGREE:
        return [generators, *recognition(ladder)]
    if problem.group.exponent > 2:
        return recognition(ladder)
    quick = [precision for precision in ladder if precision * problem.p <= QUICK_DIGITS_TIMES_P]
    return [*recognition(quick), generators, *recognition(ladder[len(quick) :])]


def _without_coordinates(problem: Problem, status: str, reason: str) -> list[StarkHeegnerPoint]:
    return [StarkHeegnerPoint(form, status, reason) for form in problem.group.forms]
