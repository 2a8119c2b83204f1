"""The jobs and files of a run. The Snakefile builds this in every job, so it loads no mathematics."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from drdpy import __version__
from drdpy.batch import cost
from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import Task
from drdpy.errors import InputError
from drdpy.pipeline.config import Config
from drdpy.pipeline.wanted_tables import WantedTable, task_for, wanted_table
from drdpy.tables.exports import SUFFIXES
from drdpy.tables.pdf import has_latex
from drdpy.tables.templates import template_files

# Blocks of D. They name the journals, so changing a width makes existing runs start again.
BLOCK_WIDTH = {"units": 1000, "points": 100}
PUBLISHED = "results/published"
COMPARED_BACKENDS = ("pari", "magma")


@dataclass
class Batch:
    """One job: what all the tables need from one block of D under one task."""

    task: Task
    parts: list[Selection] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return cost.batch_seconds(self.task, self.parts)

    @property
    def minutes(self) -> int:
        return cost.runtime_minutes(self.task, self.parts)

    @property
    def memory_mb(self) -> int:
        return cost.memory_mb(self.task, self.parts)


def as_parameter(**settings: Any) -> str:
    """A stage's settings as JSON. Snakemake reruns the job when they change, or drdpy's version does."""
    return json.dumps(settings | {"version": __version__}, sort_keys=True)


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.folder = f"results/{config['name']}"
        if self.folder.lower() == PUBLISHED:
            raise InputError(f"the run cannot be named `published`, as {PUBLISHED} holds the released tables")
        self.tables = {entry["name"]: wanted_table(entry, config) for entry in config["tables"]}
        names = [entry["name"].lower() for entry in config["tables"]]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"the config has two tables named `{repeated[0]}`")
        self.templates = Path(config["templates"]).expanduser() if config["templates"] else None
        if self.templates and not any(self.templates.glob("*.j2")):
            raise InputError(f"`templates` must name a folder with .j2 files, and {self.templates} is none")

        self.batches: dict[str, Batch] = {}
        self.table_batches = {name: self._add(t.task, t.selection) for name, t in self.tables.items()}
        self.polygon_batches = []
        if pair := config["newton_polygon"]:
            selection = Selection.of_list([pair["p"]], [pair["D"]])
            self.polygon_batches = self._add(task_for({"kind": "units"}, config), selection)
        # For each point table, its batches under each of the two backends.
        self.comparison_batches = {
            entry["name"]: [
                self._add(task_for(entry, config | {"backend": backend}), self.tables[entry["name"]].selection)
                for backend in COMPARED_BACKENDS
            ]
            for entry in config["tables"]
            if entry["kind"] == "points"
        }

    def _add(self, task: Task, selection: Selection) -> list[str]:
        """Enter the selection in its batches, and return their files."""
        paths, key = [], task.key
        for start, part in selection.blocks(BLOCK_WIDTH[task.kind]):
            paths.append(self.batch_file(key, start))
            parts = self.batches.setdefault(paths[-1], Batch(task)).parts
            if part not in parts:
                parts.append(part)
        return paths

    def batch_file(self, task: str, start: int | str) -> str:
        return f"{self.folder}/batches/{task}/{start}.txt"

    def batch(self, task: str, start: str) -> Batch:
        return self.batches[self.batch_file(task, start)]

    def batch_settings(self, task: str, start: str) -> str:
        batch = self.batch(task, start)
        return as_parameter(
            task=batch.task.as_data(),
            identity=batch.task.identity,
            parts=[part.as_data() for part in batch.parts],
            journal=f"{self.folder}/journal/{task}/{start}.txt",
        )

    def table_settings(self, name: str) -> str:
        table = self.tables[name]
        return as_parameter(kind=table.task.kind, selection=table.selection.as_data())

    def latex_settings(self, name: str) -> str:
        table = self.tables[name]
        return self.template_settings(selection=table.selection.as_data(), layout=table.layout)

    def template_settings(self, **settings: Any) -> str:
        return as_parameter(templates=self.templates and str(self.templates), **settings)

    def document_settings(self) -> str:
        return self.template_settings(
            title=self.config["title"],
            summary=self.config["summary"],
            figures=self.figures,
            tables=[table.name for table in self.tables.values() if table.typeset],
        )

    def comparison_settings(self) -> str:
        return as_parameter(
            tables=[
                {"name": name, "selection": self.tables[name].selection.as_data(), "batches": batches}
                for name, batches in self.comparison_batches.items()
            ]
        )

    def provenance_settings(self, tables: list[WantedTable]) -> str:
        return as_parameter(
            config=self.config,
            tables=[
                {
                    "file": self.table_file(table.name, "csv"),
                    "identity": table.task.identity,
                    "selection": table.selection.as_data(),
                    "batches": self.table_batches[table.name],
                }
                for table in tables
            ],
        )

    def template_inputs(self, *suffixes: str) -> list[str]:
        """A template may include any other, so a file depends on all of its own type."""
        files = template_files(self.templates).items()
        return [str(path) for name, path in files if Path(name).with_suffix("").suffix[1:] in suffixes]

    @property
    def figures(self) -> list[str]:
        has_units = any(table.task.kind == "units" for table in self.tables.values())
        wanted = {
            "newton-polygon": self.polygon_batches,
            "middle-coefficients": self.config["summary"] and has_units,
        }
        return [name for name, is_wanted in wanted.items() if is_wanted]

    @property
    def published(self) -> list[WantedTable]:
        return [table for table in self.tables.values() if table.publish]

    def table_file(self, name: str, suffix: str) -> str:
        return f"{self.folder}/tables/{name}.{suffix}"

    def table_files(self, *suffixes: str, kind: str | None = None) -> list[str]:
        return [
            self.table_file(table.name, suffix)
            for table in self.tables.values()
            for suffix in suffixes
            if kind in (None, table.task.kind) and (suffix != "tex" or table.typeset)
        ]

    def batch_files(self, kind: str | None = None) -> list[str]:
        names = [name for name, table in self.tables.items() if kind in (None, table.task.kind)]
        return sorted({path for name in names for path in self.table_batches[name]})

    def table_targets(self, kind: str | None = None) -> list[str]:
        """The batches are named too, so that one which was damaged and removed is rebuilt."""
        return self.batch_files(kind) + self.table_files("csv", "tex", kind=kind)

    def figure_files(self, *suffixes: str) -> list[str]:
        return [f"{self.folder}/figures/{name}.{suffix}" for name in self.figures for suffix in suffixes]

    def export_files(self) -> list[str]:
        return [f"{self.folder}/exports/{name}.{suffix}" for name in self.tables for suffix in SUFFIXES]

    @property
    def document(self) -> str:
        return f"{self.folder}/tables.tex"

    @property
    def pdf(self) -> str:
        return f"{self.folder}/tables.pdf"

    def document_inputs(self) -> list[str]:
        summary = [f"{self.folder}/summary.tex"] * self.config["summary"]
        return [self.document, *self.table_files("tex"), *summary, *self.figure_files("pdf")]

    def artefacts(self) -> list[str]:
        """Everything that the config asks for, apart from the report on it."""
        return [
            *self.table_targets(),
            *self.document_inputs(),
            *self.figure_files("png"),
            *self.export_files() * self.config["exports"],
            *[self.pdf] * (self.config["pdf"] and has_latex()),
            f"{self.folder}/provenance.json",
        ]
