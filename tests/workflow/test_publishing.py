"""Several runs publish into one folder."""

import csv
import hashlib
import json

import pytest
from workflow_runs import contents, run_stages

from drdpy import brumer_stark_unit, eligible_pairs
from drdpy.errors import InputError


def publish(folder, name, table, **settings):
    entry = {"name": table, "primes": [3], "max_disc": 50, "typeset": False, "publish": True}
    run_stages(folder, {"name": name, "tables": [entry]} | settings, publish=True)
    return contents(folder / "results/published", "*")


def test_no_run_replaces_the_files_of_another(tmp_path):
    assert publish(tmp_path, "orders", "c", preset="orders").keys() == {"c.csv", "provenance-orders.json"}
    first = publish(tmp_path, "one", "a")
    second = publish(tmp_path, "two", "b")
    assert second.keys() - first.keys() == {"b.csv", "provenance-two.json"}
    assert "provenance.json" in first
    assert first.items() <= second.items()
    with pytest.raises(InputError, match=r"a\.csv was published by another run"):
        publish(tmp_path, "two", "a", prove=True)
    assert contents(tmp_path / "results/published", "*") == second
    assert b"proved" in publish(tmp_path, "one", "a", prove=True)["a.csv"]


def test_digests_depend_on_the_polynomials_alone(tmp_path):
    table = {"name": "t", "primes": [2, 3], "min_disc": 950, "max_disc": 1050, "typeset": False, "publish": "digests"}
    published = []
    for index, settings in enumerate([{"engine": "series"}, {"engine": "cocycle", "prove": True}]):
        run_stages(tmp_path / str(index), {"tables": [table]} | settings, publish=True)
        published.append(contents(tmp_path / f"{index}/results/published", "*"))
    assert published[0].keys() == {"t-digests.csv", "t-summary.json", "provenance.json"}
    assert published[0]["t-digests.csv"] == published[1]["t-digests.csv"]

    blocks = list(csv.DictReader(published[0]["t-digests.csv"].decode().splitlines()))
    units = [brumer_stark_unit(*pair) for pair in eligible_pairs(range(950, 1051), [2, 3])]
    for block, start in zip(blocks, (0, 1000), strict=True):
        lines = [f"{unit.D},{unit.p},{unit.polynomial}\n" for unit in units if start <= unit.D < start + 1000]
        assert (block["min_disc"], block["pairs"]) == (str(start), str(len(lines)))
        assert block["sha256"] == hashlib.sha256("".join(lines).encode()).hexdigest()
    summary = json.loads(published[1]["t-summary.json"])
    assert summary["coverage"]["units"][-1]["proved"] == len(units)
    largest = summary["largest_polynomials"]
    assert largest["by_degree"][0]["degree"] == max(len(unit.coefficients) - 1 for unit in units)
    assert largest["by_digits"][0]["digits"] == max(len(str(abs(a))) for unit in units for a in unit.coefficients)
