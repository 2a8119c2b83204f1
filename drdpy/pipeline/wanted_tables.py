"""The tables that a config asks for."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import OPTIONS, Task
from drdpy.errors import InputError
from drdpy.pipeline.config import Config

ONLY_FOR = {"prove": "units", "columns": "units", "factor": "units", "curve": "points"}
LAYOUT_KEYS = ("name", "caption", "columns", "factor")


@dataclass(frozen=True)
class WantedTable:
    """`layout` holds the fields of `drdpy.tables.latex.Layout`."""

    name: str
    task: Task
    selection: Selection
    layout: dict[str, Any]
    typeset: bool
    publish: bool


def wanted_table(entry: dict[str, Any], config: Config) -> WantedTable:
    """An entry of `tables`, checked for what the schema cannot say."""
    with blame(f"table `{entry['name']}`"):
        for key, kind in ONLY_FOR.items():
            if key in entry and entry["kind"] != kind:
                raise InputError(f"`{key}` applies to `kind: {kind}` only")
        layout = {key: entry[key] for key in LAYOUT_KEYS if key in entry}
        task, selection = task_for(entry, config), _selection(entry)
    return WantedTable(entry["name"], task, selection, layout, entry["typeset"], entry["publish"])


def task_for(entry: dict[str, Any], config: Config) -> Task:
    """The task takes only the settings that it uses, so that changing the others reruns nothing."""
    methods = OPTIONS[entry["kind"]].METHODS
    fields = {"kind": entry["kind"], "method": entry.get("method", methods[0])}
    if fields["method"] not in methods:
        raise InputError(f"the method for {entry['kind']} must be one of {', '.join(methods)}")
    used = ["time_limit", "attempt"]
    if entry["kind"] == "units":
        fields["prove"] = entry.get("prove", config["prove"])
        used += ["proof_time_limit"] * fields["prove"]
    else:
        fields |= {"curve": tuple(entry.get("curve", ())) or None, "backend": config["backend"]}
        used += ["magma_command", "magma_time_limit", "grh"] * (config["backend"] != "pari")
    return Task(**fields, **{key: config[key] for key in used if key in config})


@contextlib.contextmanager
def blame(part: str) -> Iterator[None]:
    """Say which part of the config a complaint is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"in {part} of the config, {error}") from None


def _selection(entry: dict[str, Any]) -> Selection:
    if "discriminants" in entry:
        if "min_disc" in entry or "max_disc" in entry:
            raise InputError("give `discriminants` or a range with `min_disc` and `max_disc`, but not both")
        return Selection.of_list(entry["primes"], entry["discriminants"])
    if "max_disc" not in entry:
        raise InputError("either `max_disc` or `discriminants` is needed")
    return Selection.of_range(entry["primes"], entry.get("min_disc", 1), entry["max_disc"])
