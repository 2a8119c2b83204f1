"""The tables that a config asks for."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from drdpy.batch.pair_selection import Selection
from drdpy.batch.request import Request
from drdpy.batch.task import CLASS_FIELDS, METHODS, CurveName, Task
from drdpy.errors import InputError
from drdpy.pipeline.config import Config

ONLY_FOR = {
    **dict.fromkeys(("columns", "factor"), ("units",)),
    **dict.fromkeys(("curve", "max_conductor", "sign"), ("points",)),
    **dict.fromkeys(("narrow", "reduce"), (CLASS_FIELDS,)),
    **dict.fromkeys(("primes", "method"), ("units", "points")),
    "prove": ("units", CLASS_FIELDS),
}
LAYOUT_KEYS = ("name", "caption", "columns", "factor")
# The value of `publish` for a table that is too large to publish whole.
DIGESTS = "digests"


@dataclass(frozen=True)
class WantedTable:
    """`layout` holds the fields of `drdpy.tables.latex.Layout`."""

    name: str
    request: Request
    layout: dict[str, Any]
    typeset: bool
    publish: bool | str


def wanted_table(entry: dict[str, Any], config: Config) -> WantedTable:
    """An entry of `tables`, checked for what the schema cannot say."""
    with blame(f"table `{entry['name']}`"):
        for key, kinds in ONLY_FOR.items():
            if key in entry and entry["kind"] not in kinds:
                raise InputError(f"`{key}` applies to {' and '.join(f'`kind: {kind}`' for kind in kinds)} only")
        if entry["publish"] == DIGESTS and entry["kind"] != "units":
            raise InputError(f"`publish: {DIGESTS}` applies to `kind: units` only")
        if entry["kind"] == "units" and "primes" not in entry:
            raise InputError("the entry lacks the key `primes`")
        task, selection = task_for(entry, config), _selection(entry, config)
        request = Request((task,), selection)
        if task.kind == "points":
            curves = _curves(entry.get("curve", None if "max_conductor" in entry else config.get("curve")))
            sign = entry.get("sign", config.get("sign"))
            request = Request.of_curves(task, selection, curves, entry.get("max_conductor"), sign)
    layout = {key: entry[key] for key in LAYOUT_KEYS if key in entry}
    return WantedTable(entry["name"], request, layout, entry["typeset"], entry["publish"])


def task_for(entry: dict[str, Any], config: Config) -> Task:
    """The task takes only the settings that it uses, so that changing the others reruns nothing."""
    methods = METHODS[entry["kind"]]
    fields = {"kind": entry["kind"], "method": entry.get("method", methods[0])}
    if fields["method"] not in methods:
        raise InputError(f"the method for {entry['kind']} must be one of {', '.join(methods)}")
    used = ["engine", "time_limit", "attempt"]
    if entry["kind"] == "points":
        used += ["backend"] + ["magma_command", "magma_time_limit", "grh"] * (config["backend"] != "pari")
    else:
        fields |= {key: entry.get(key, config.get(key, False)) for key in ("prove", "narrow", "reduce")}
        used += ["proof_time_limit"] * (fields["prove"] and entry["kind"] == "units")
    return Task(**fields, **{key: config[key] for key in used if key in config})


@contextlib.contextmanager
def blame(part: str) -> Iterator[None]:
    """Say which part of the config a complaint is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"in {part} of the config, {error}") from None


def _selection(entry: dict[str, Any], config: Config) -> Selection:
    primes = entry.get("primes", ())
    if "discriminants" in entry:
        if "min_disc" in entry or "max_disc" in entry:
            raise InputError("give `discriminants` or a range with `min_disc` and `max_disc`, but not both")
        return Selection.of_list(primes, entry["discriminants"])
    if "max_disc" not in entry:
        raise InputError("either `max_disc` or `discriminants` is needed")
    orders = (config | entry)["orders"]
    return Selection.of_range(primes, entry.get("min_disc", 1), entry["max_disc"], orders)


def _curves(value: list[Any] | None) -> list[CurveName]:
    """The config's list is one curve's a-invariants, or holds labels and lists of a-invariants."""
    items = [value] if value and all(isinstance(item, int) for item in value) else value or []
    if any(not isinstance(item, str) and (not isinstance(item, list) or len(item) != 5) for item in items):
        raise InputError("`curve` must be a label such as 11a1, five a-invariants, or a list of such curves")
    return [item if isinstance(item, str) else tuple(item) for item in items]
