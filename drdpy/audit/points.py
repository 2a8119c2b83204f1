"""A claimed point against the computed one."""

from drdpy.arithmetic.forms import Form
from drdpy.audit.verdicts import Finding
from drdpy.errors import InputError
from drdpy.points.compare import difference
from drdpy.points.labels import require_label
from drdpy.points.result import StarkHeegnerPoints
from drdpy.reading.entries import PointEntry


def judge_point(entry: PointEntry, result: StarkHeegnerPoints) -> Finding:
    """Compare up to torsion and sign. The caller sets the time limit."""
    if entry.form and (discriminant := Form(*entry.form).discriminant) != result.D:
        return Finding("differs", f"the form {entry.form} has discriminant {discriminant}", ("wrong-form",))
    if entry.label and not _has_label(result, entry.label):
        reason = f"the curve {list(result.curve)} is {result.label or 'beyond the table of labels'}, not {entry.label}"
        return Finding("differs", reason, ("wrong-curve",))
    if result.status == "not-found":
        return Finding("unchecked", f"the point was not found: {result.reason}")
    return _compared(entry, result)


def _has_label(result: StarkHeegnerPoints, label: str) -> bool:
    """A label that the table cannot settle, such as one of the LMFDB, is given the benefit of the doubt."""
    try:
        return require_label(label)[0] == result.label
    except InputError:
        return True


def _compared(entry: PointEntry, result: StarkHeegnerPoints) -> Finding:
    if entry.x_minpoly:
        reason = difference(result, entry.x_minpoly, entry.y_minpoly, entry.multiple)
    else:
        reason = None if result.status == "torsion" else "the point has infinite order, so it is not torsion"
    if reason:
        assumption = "" if entry.curve or entry.label else f" (E is taken to be {list(result.curve)})"
        return Finding("differs", reason + assumption, ("wrong-point",))
    multiple = result.points[0].multiple
    return Finding("agrees", f"as the multiple {multiple}*P" if multiple > 1 and not entry.multiple else "")
