"""Rebuilds `cremona.txt.gz` from the folder of PARI's package elldata, which is the one argument."""

import gzip
import json
import sys
from pathlib import Path

from drdpy.points.labels import DATA_FILE, MAX_LABELLED_CONDUCTOR

CONDUCTORS_PER_FILE = 1000


def extract(folder: Path) -> bytes:
    """One line for each curve: its label, a space, and a1,a2,a3,a4,a6. elldata's generators are left out."""
    lines = []
    for number in range(MAX_LABELLED_CONDUCTOR // CONDUCTORS_PER_FILE + 1):
        plain = folder / f"ell{number}"
        text = plain.read_bytes() if plain.exists() else gzip.decompress(plain.with_suffix(".gz").read_bytes())
        # Apart from the fractions in the generators, PARI's vectors are JSON.
        for _, *curves in json.loads(text.replace(b"/", b",")):
            lines += [f"{label} {','.join(map(str, invariants))}\n" for label, invariants, _ in curves]
    return "".join(lines).encode()


if __name__ == "__main__":
    DATA_FILE.write_bytes(gzip.compress(extract(Path(sys.argv[1])), mtime=0))
