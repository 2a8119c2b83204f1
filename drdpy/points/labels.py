"""Cremona's labels, from the table in `data/`. The Snakefile imports this, so it loads no mathematics."""

import gzip
import re
from functools import cache, lru_cache
from pathlib import Path

from drdpy.errors import InputError

DATA_FILE = Path(__file__).with_name("data") / "cremona.txt.gz"
MAX_LABELLED_CONDUCTOR = 9999
LABEL = re.compile(r"([1-9][0-9]{0,8})([a-z]{1,4})([1-9][0-9]?)?")
LMFDB_LABEL = re.compile(r"[0-9]+\.[a-z]+[0-9]*")
# In every other class of the table, the optimal curve has the number 1.
OPTIMAL_NUMBERS = {"990h": 3}


@cache
def _table() -> str:
    return "\n" + gzip.decompress(DATA_FILE.read_bytes()).decode()


@lru_cache(maxsize=256)
def curves_of_conductor(conductor: int) -> dict[str, tuple[int, ...]]:
    """The reduced minimal models by label, in Cremona's order. Beyond the table there are none."""
    lines = re.findall(rf"\n({conductor}[a-z]+[0-9]+) (.*)", _table())
    return {label: tuple(map(int, invariants.split(","))) for label, invariants in lines}


def optimal_labels(max_conductor: int, min_conductor: int = 1) -> list[str]:
    """The optimal curve of each isogeny class, in Cremona's order.

    >>> optimal_labels(19)
    ['11a1', '14a1', '15a1', '17a1', '19a1']
    """
    if max_conductor > MAX_LABELLED_CONDUCTOR:
        raise InputError(f"the table of curves ends at conductor {MAX_LABELLED_CONDUCTOR}")
    classes = re.findall(r"\n([0-9]+)([a-z]+)1 ", _table())
    return [_optimal(N + letters) for N, letters in classes if min_conductor <= int(N) <= max_conductor]


def require_label(text: str) -> tuple[str, tuple[int, ...]]:
    """The label in full, and its a-invariants. The name of an isogeny class stands for its optimal curve.

    >>> require_label("37A")
    ('37a1', (0, 0, 1, -1, 0))
    """
    name = text.strip().lower()
    if LMFDB_LABEL.fullmatch(name):
        raise InputError(
            f"{text!r:.40} is a label of the LMFDB, which numbers curves differently; "
            "give the Cremona label, such as 37a1, or the a-invariants"
        )
    if not (parts := LABEL.fullmatch(name)):
        raise InputError(f"{text!r:.40} is neither a Cremona label, such as 37a1, nor five a-invariants")
    conductor, label = int(parts[1]), name if parts[3] else _optimal(name)
    if conductor > MAX_LABELLED_CONDUCTOR:
        raise InputError(f"labels end at conductor {MAX_LABELLED_CONDUCTOR}; give the a-invariants of {name}")
    curves = curves_of_conductor(conductor)
    if not curves:
        raise InputError(f"unknown label {name}: no elliptic curve has conductor {conductor}")
    if label not in curves:
        last_of_class = {other.rstrip("0123456789"): other for other in curves}
        known = (last if last == f"{stem}1" else f"{stem}1 to {last}" for stem, last in last_of_class.items())
        raise InputError(f"unknown label {name}: the curves of conductor {conductor} are {', '.join(known)}")
    return label, curves[label]


def _optimal(isogeny_class: str) -> str:
    return f"{isogeny_class}{OPTIMAL_NUMBERS.get(isogeny_class, 1)}"
