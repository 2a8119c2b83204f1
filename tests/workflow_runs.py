"""Two ways to run the workflow in a test: the true command, and its stages in this process, which is far quicker."""

import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

from drdpy.pipeline import closing, preflight
from drdpy.pipeline.config import resolve_config
from drdpy.pipeline.plan import Plan
from drdpy.pipeline.stages import STAGES, Job
from drdpy.pipeline.steps import Steps

RUN = [sys.executable, "-m", "drdpy", "run"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def run(folder, *words, status=0, command=RUN, **environment):
    done = subprocess.run(
        [*command, *words], cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def configure(folder, table, **settings):
    folder.mkdir(exist_ok=True)
    config = {"name": "mine", "pdf": False, "tables": [{"name": "t"} | table]} | settings
    (folder / "config.json").write_text(json.dumps(config), encoding="utf-16")
    return "--configfile", "config.json"


def contents(folder, pattern):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.glob(pattern) if path.is_file()}


def run_stages(folder, config, *, publish=False):
    """Do each job whose receipt is not current, up to the document, and return their stages' names."""
    folder.mkdir(exist_ok=True)
    done = []
    with contextlib.chdir(folder):
        plan = Plan(resolve_config(config))
        steps = Steps(plan)
        jobs = [("batch", steps.batch(Path(path).parent.name, Path(path).stem)) for path in plan.batch_files()]
        for name, table in plan.tables.items():
            jobs += [("table", steps.table(name))] + [("latex", steps.latex(name))] * table.typeset
            jobs += [("export", steps.export(name))] * plan.config["exports"]
        jobs += [("summary", steps.summary())] * plan.config["summary"] + [("document", steps.document())]
        with preflight.prepared_folder(plan):
            for stage, step in jobs + [("publish", steps.publish())] * publish:
                if not step.outputs or not step.is_current():
                    inputs, outputs = [*map(Path, step.inputs)], [*map(Path, step.outputs)]
                    STAGES[stage](Job(inputs, outputs, json.loads(step.parameter)))
                    done.append(stage)
        closing.set_aside_stale_results(plan)
    return done
