"""The true workflow, through `drdpy run` in folders with awkward names."""

import csv
import json
import os
import platform
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from paper import POINTS, UNITS

from drdpy.arithmetic.polynomials import format_polynomial
from drdpy.resources import resource
from drdpy.tables.pdf import has_latex
from drdpy.tables.records import read_table

RUN = [sys.executable, "-m", "drdpy", "run"]
STAND_IN = Path(__file__).parents[1] / "backends" / "magma_stand_in.py"
TITLE = """It's {"a"} $(touch hacked) `touch hacked` 100%"""


def run(folder, *words, status=0, command=RUN, **environment):
    done = subprocess.run(
        [*command, *words],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def configure(folder, table, **settings):
    folder.mkdir(exist_ok=True)
    config = {"name": "mine", "pdf": False, "tables": [{"name": "t"} | table]} | settings
    (folder / "config.json").write_text(json.dumps(config), encoding="utf-16")
    return "--configfile", "config.json"


def contents(folder, pattern):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.glob(pattern)}


def rows(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def paper_run(tmp_path_factory):
    """The default run, in an empty folder."""
    folder = tmp_path_factory.mktemp("default") / "it's a folder"
    folder.mkdir()
    run(folder)
    return folder


def test_the_default_run_makes_the_papers_tables(paper_run):
    results = paper_run / "results/paper"
    units = [record for path in results.glob("tables/units-*.jsonl") for record in read_table(path).records]
    assert {(unit["D"], unit["p"]) for unit in units} == UNITS.keys()
    assert all(format_polynomial(UNITS[unit["D"], unit["p"]]) in unit["twists"] for unit in units)
    points = [row for path in results.glob("tables/points-*.csv") for row in rows(path)]
    assert {(int(row["D"]), int(row["p"])) for row in points if row["p"] != "19"} == POINTS.keys()
    assert {row["status"] for row in points} == {"checked", "torsion"}
    assert r"2^{4} \cdot 1055x^{7}" in (results / "tables/units-p2.tex").read_text()
    if has_latex():
        assert (results / "tables.pdf").read_bytes().startswith(b"%PDF")
        assert "Overfull" not in (results / "logs/pdflatex.log").read_text()


def test_a_finished_run_has_nothing_to_do_and_a_new_backend_spares_the_units(paper_run):
    assert "Nothing to be done" in run(paper_run, "--dry-run")
    planned = run(paper_run, "--dry-run", "--config", "backend=pari")
    assert "wildcards: task=points-" in planned
    assert "wildcards: task=units-" not in planned
    assert "wildcards: table=units-" not in planned


def test_plain_snakemake_runs_the_same_workflow_and_refuses_a_misspelt_key(paper_run):
    snakemake = [sys.executable, "-m", "snakemake", "--snakefile", resource("Snakefile"), "--dry-run"]
    assert "Nothing to be done" in run(paper_run, command=snakemake)
    assert "did you mean `prove`?" in run(paper_run, "--config", "proove=true", command=snakemake, status=1)


def test_killing_damaging_and_widening_change_no_byte(tmp_path):
    table, straight, troubled = {"primes": [2, 3, 5, 7], "max_disc": 1199}, tmp_path / "one", tmp_path / "two"
    run(straight, "unit_tables", "--cores", "1", *configure(straight, table))

    words = ["unit_tables", "--cores", "2", *configure(troubled, table | {"max_disc": 1000})]
    with subprocess.Popen([*RUN, *words], cwd=troubled, start_new_session=True) as process:
        while process.poll() is None and not any(contents(troubled, "results/mine/journal/*/*").values()):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGSTOP)
        try:
            assert "already in progress" in run(troubled, *words, status=2)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    assert not (troubled / "results/mine/tables/t.csv").exists()
    run(troubled, *words)

    journals = contents(troubled, "results/mine/journal/*/*")
    [batch] = troubled.glob("results/mine/batches/*/0.txt")
    batch.write_bytes(batch.read_bytes().replace(b"3*x^2 + 5", b"3*x^2 + 4"))
    assert "rebuilding the damaged file" in run(troubled, "unit_tables", *configure(troubled, table))

    assert contents(troubled, "results/mine/tables/*") == contents(straight, "results/mine/tables/*")
    after = contents(troubled, "results/mine/journal/*/*")
    assert all(after[name].startswith(before) for name, before in journals.items())
    assert b"".join(after.values()).count(b"\n") == len(rows(straight / "results/mine/tables/t.csv"))


def test_a_small_atlas_without_latex_makes_everything_else_and_publishes(tmp_path):
    folder, programs = tmp_path / "a {b} c", tmp_path / "bin"
    programs.mkdir()
    for name in filter(shutil.which, ("bash", "which")):
        (programs / name).symlink_to(shutil.which(name))
    table = {"primes": [3], "discriminants": [44, 7049], "publish": True, "caption": TITLE}
    config = configure(folder, table, pdf=True, title=TITLE, magma_command=str(tmp_path / "magma"))
    assert "pdflatex is not installed" in run(folder, "atlas", "all", "publish", *config, PATH=str(programs))

    results = folder / "results/mine"
    assert not (results / "tables.pdf").exists()
    assert not list(tmp_path.rglob("hacked"))
    assert r"It's \{''a''\} $\$$(touch hacked)" in (results / "tables.tex").read_text()
    assert len(contents(results, "figures/*")) == 4
    assert contents(results, "exports/*").keys() == {"exports/t.gp", "exports/t.sage", "exports/t.m"}
    assert "822.637, at D = 7049" in (results / "report.html").read_text(encoding="utf-8")

    published = contents(folder / "results/published", "*")
    assert published.keys() == {"t.csv", "provenance.json"}
    assert published["t.csv"] == (results / "tables/t.csv").read_bytes()
    provenance = json.loads(published["provenance.json"])
    assert provenance["tables"][0]["statuses"] == {"checked": 2}
    assert b"/" not in published["provenance.json"]
    assert platform.node() not in [*provenance.values(), *provenance["platform"].split()]


def test_the_backends_are_compared_with_one_licence_at_a_time(tmp_path):
    """The wrapper refuses to start the stand-in twice at once, as a licence server would."""
    stand_in = shlex.join([sys.executable, str(STAND_IN), "--log", str(tmp_path / "stand-in.log")])
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(
        f'#!/bin/sh\n[ -f pid ] && kill -0 "$(cat pid)" && exit 1\necho $$ > pid\nexec {stand_in} "$@"\n'.replace(
            "pid", shlex.quote(str(tmp_path / "pid"))
        )
    )
    wrapper.chmod(0o755)
    table = {"kind": "points", "primes": [11], "discriminants": [21, 105]}
    config = configure(tmp_path, table, magma_command=shlex.quote(str(wrapper)))
    assert "2 agree, 0 differ" in run(tmp_path, "compare_backends", "--cores", "4", *config)
    assert [row["verdict"] for row in rows(tmp_path / "results/mine/backends.csv")] == ["agree"] * 2
    assert "DrdLValue" in (tmp_path / "stand-in.log").read_text()


@pytest.mark.parametrize("verdicts", [["agree", "differ"], ["incomplete"], []])
def test_the_comparison_fails_on_a_difference_or_when_nothing_was_compared(tmp_path, verdicts):
    (tmp_path / "backends.csv").write_text("\n".join(["verdict", *verdicts]))
    command = [sys.executable, "-m", "drdpy", "stage", "agreement", "--input", "backends.csv"]
    done = subprocess.run(command, input="{}", cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, "do not confirm each other" in done.stderr) == (1, True)
