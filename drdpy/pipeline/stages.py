"""What each rule of the workflow does. A stage imports its own libraries, since start-up is paid per job."""

import json
import logging
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from drdpy.batch.journal import Entry, open_journal, pack_batch, read_batch
from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import Task
from drdpy.errors import ComputationError, InputError
from drdpy.storage.atomic import write_atomically
from drdpy.tables.records import STATUSES, Table, describe_statuses, read_table, to_json_lines

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    inputs: list[Path]
    outputs: list[Path]
    settings: dict[str, Any]

    @property
    def templates(self) -> Path | None:
        return Path(self.settings["templates"]) if self.settings["templates"] else None

    def write(self, *contents: str | bytes) -> None:
        for path, content in zip(self.outputs, contents, strict=True):
            write_atomically(path, content)


def batch(job: Job) -> None:
    from drdpy.batch.computation import compute
    from drdpy.batch.solver import require_solvable

    task = Task.from_data(job.settings["task"])
    parts = [Selection.from_data(part) for part in job.settings["parts"]]
    for part in parts:
        part.require_valid()
        require_solvable(task, part.primes)
    pairs = sorted({pair for part in parts for pair in part.pairs()})
    with open_journal(Path(job.settings["journal"])) as journal:
        job.write(pack_batch(compute(task, pairs, journal=journal)))


def table(job: Job) -> None:
    from drdpy.tables.spreadsheet import to_csv

    records = [entry.record for entry in _entries(job.inputs, job.settings["selection"])]
    result = Table(job.settings["kind"], records)
    job.write(to_json_lines(result), to_csv(result))
    logger.info("%s: %s", job.outputs[1], describe_statuses(records))


def latex(job: Job) -> None:
    from drdpy.tables.latex import Layout, to_latex

    selection, layout = Selection.from_data(job.settings["selection"]), Layout(**job.settings["layout"])
    job.write(to_latex(read_table(job.inputs[0]), selection, layout, job.templates))


def export(job: Job) -> None:
    from drdpy.tables.exports import to_code

    source = read_table(job.inputs[0])
    job.write(*(to_code(source, path.suffix[1:], job.templates) for path in job.outputs))


def summary(job: Job) -> None:
    from drdpy.tables.summary import summarise
    from drdpy.tables.templates import render

    data = summarise([read_table(path) for path in job.inputs])
    texts = (render(name, job.templates, statuses=STATUSES, **data) for name in ("summary.tex", "summary.rst"))
    job.write(_as_json(data), *texts)


def newton_polygon(job: Job) -> None:
    from drdpy.tables.figures import figure_bytes, newton_polygon_figure

    pair = job.settings["D"], job.settings["p"]
    [unit] = (entry.record for entry in read_batch(job.inputs[0]) if entry.pair == pair)
    figure = newton_polygon_figure(unit)
    job.write(*(figure_bytes(figure, path.suffix[1:]) for path in job.outputs))


def middle_coefficients(job: Job) -> None:
    from drdpy.tables import figures, summary

    units = summary.distinct_records([read_table(path) for path in job.inputs], "units")
    figure = figures.middle_coefficient_figure(summary.middle_coefficients(units))
    job.write(*(figures.figure_bytes(figure, path.suffix[1:]) for path in job.outputs))


def document(job: Job) -> None:
    from drdpy.tables.escaping import Latex
    from drdpy.tables.templates import render

    job.write(
        render(
            "document.tex",
            job.templates,
            title=job.settings["title"],
            summary=job.settings["summary"],
            figures=[{"name": name, "path": Latex(f"figures/{name}.pdf")} for name in job.settings["figures"]],
            tables=[{"name": name, "path": Latex(f"tables/{name}.tex")} for name in job.settings["tables"]],
        )
    )


def pdf(job: Job) -> None:
    from drdpy.tables.pdf import build_pdf

    build_pdf(job.inputs[0], job.outputs[0], Path(job.settings["transcript"]))


def provenance(job: Job) -> None:
    job.write(_provenance(job.settings, None))


def publish(job: Job) -> None:
    """Copy the tables marked `publish` to the output folder, with a provenance file for them alone."""
    if not job.settings["tables"]:
        raise InputError("no table of this run has `publish: true`")
    [folder], description = job.outputs, _provenance(job.settings, "publish")
    for source in (Path(table["file"]) for table in job.settings["tables"]):
        write_atomically(folder / source.name, source.read_bytes())
    write_atomically(folder / "provenance.json", description)


def comparison(job: Job) -> None:
    from drdpy.tables.comparison import COLUMNS, compare_points
    from drdpy.tables.spreadsheet import rows_to_csv

    rows = []
    for wanted in job.settings["tables"]:
        sides = (_entries(map(Path, paths), wanted["selection"]) for paths in wanted["batches"])
        for pari, magma in zip(*sides, strict=True):
            rows.append({"table": wanted["name"]} | compare_points(pari.record, magma.record))
    job.write(rows_to_csv(rows, COLUMNS))


def agreement(job: Job) -> None:
    """Fail unless the backends agree. It is apart from `comparison`, whose file a failure would remove."""
    import csv

    with job.inputs[0].open(encoding="utf-8", newline="") as stream:
        verdicts = Counter(row["verdict"] for row in csv.DictReader(stream))
    counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in ("agree", "differ", "incomplete"))
    if verdicts["differ"] or not verdicts["agree"]:
        raise ComputationError(f"PARI and Magma do not confirm each other ({counts}); see {job.inputs[0]}")
    logger.info("PARI against Magma: %s; see %s", counts, job.inputs[0])


def report(job: Job) -> None:
    """Snakemake writes its report from outside a run, so a second one is started on the finished files."""
    from drdpy.pipeline.launch import snakemake_command

    options = ["--nolock", "--profile", "none", "--cores", "1", "--report", str(job.outputs[0])]
    command = snakemake_command(job.settings["config"], [*options, "--", "reported"], Path())
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode:
        raise ComputationError("Snakemake could not write its report")


def _entries(batches: Iterable[Path], selection_data: dict[str, Any]) -> list[Entry]:
    """A batch serves several tables, so each takes its own pairs."""
    selection = Selection.from_data(selection_data)
    wanted = set(selection.listed) or selection.candidates
    entries = (entry for path in batches for entry in read_batch(path))
    chosen = [entry for entry in entries if entry.pair[0] in wanted and entry.pair[1] in selection.primes]
    return sorted(chosen, key=lambda entry: entry.pair)


def _provenance(settings: dict[str, Any], target: str | None) -> str:
    from drdpy.pipeline.provenance import describe_run, describe_table

    tables = [
        describe_table(Path(t["file"]), t["identity"], _entries(map(Path, t["batches"]), t["selection"]))
        for t in settings["tables"]
    ]
    return _as_json(describe_run(settings["config"], tables, target))


def _as_json(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


STAGES: dict[str, Callable[[Job], None]] = {
    stage.__name__: stage
    for stage in (
        *(batch, table, latex, export, summary, newton_polygon, middle_coefficients),
        *(document, pdf, provenance, publish, comparison, agreement, report),
    )
}
