"""From a LaTeX document to its PDF."""

import logging
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from drdpy.errors import ComputationError
from drdpy.storage.atomic import write_atomically

logger = logging.getLogger(__name__)

MOST_PASSES = 4
SCRATCH_PREFIX = ".latex-"
NOTES = (".aux", ".toc", ".lot", ".lof")


def has_latex() -> bool:
    return shutil.which("pdflatex") is not None


def build_pdf(document: Path, output: Path, log: Path) -> None:
    """Run pdfLaTeX in the document's folder until the contents and the tables' widths have settled."""
    if not has_latex():
        raise ComputationError("pdflatex is not installed, so no PDF can be built")
    with tempfile.TemporaryDirectory(dir=document.parent, prefix=SCRATCH_PREFIX) as scratch:
        product = Path(scratch, document.name)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        settled = None
        for _ in range(MOST_PASSES):
            finished = subprocess.run(
                [*command, f"-output-directory={product.parent.name}", f"./{document.name}"],
                cwd=document.parent,
                env=os.environ | {"max_print_line": "1000"},
                stdin=subprocess.DEVNULL,
                capture_output=True,
                check=False,
            )
            transcript = (finished.stdout + finished.stderr).decode(errors="replace")
            write_atomically(log, transcript)
            if finished.returncode:
                cause = re.search(r"^! (.*)", transcript, re.MULTILINE)
                raise ComputationError(f"pdflatex failed{f' with `{cause[1]}`' if cause else ''}; see {log}")
            # What one pass leaves for the next: labels, widths, and any lists of contents.
            state = {path.suffix: path.read_bytes() for path in product.parent.iterdir() if path.suffix in NOTES}
            if state == settled or (state.keys() == {".aux"} and "Rerun" not in transcript):
                break
            settled = state
        if not product.with_suffix(".pdf").exists():
            raise ComputationError(f"{document} has no pages; see {log}")
        write_atomically(output, product.with_suffix(".pdf").read_bytes())
    if overfull := transcript.count("Overfull \\"):
        logger.warning("%d line(s) or page(s) of %s are overfull; see %s", overfull, output, log)
