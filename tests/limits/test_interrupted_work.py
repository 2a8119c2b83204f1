"""Time limits on the real commands and functions."""

import os
import random
import time
import warnings

import pytest

import drdpy
from drdpy.cli.main import main

SCALE = float(os.environ.get("DRDPY_TEST_SCALE", 1))
WORK = {
    "unit": lambda **limit: drdpy.brumer_stark_unit(2005, 2, prove=True, **limit),
    "lll": lambda **limit: drdpy.brumer_stark_unit(321, 7, method="lll", engine="series", **limit),
    "class field": lambda **limit: drdpy.hilbert_class_field(321, prove=True, reduce=True, **limit),
    "smoothed": lambda **limit: drdpy.smoothed_unit(221, 3, **limit),
    "point": lambda **limit: drdpy.stark_heegner_points(41, 7, curve="35a1", backend="pari", **limit),
    "generators": lambda **limit: drdpy.stark_heegner_points(21, 11, method="mordell-weil", backend="pari", **limit),
}


@pytest.mark.parametrize(
    "command",
    [
        "unit 99999985 11",
        "smoothed 99999985 11",
        "class-field 99999985",
        "point 21 997",
        "units --primes 9973 --discriminants 321",
        "points --primes 997 --discriminants 21",
        "verify slow-curve.csv",
    ],
)
def test_work_of_minutes_ends_with_the_reason(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "slow-curve.csv").write_text("D,p,x_minpoly,y_minpoly\n21,997,x + 1,x^2 + x + 1\n")
    assert main([*command.split(), "--time-limit", "0.05"]) == 1
    assert "time limit" in "".join(capsys.readouterr())


@pytest.mark.parametrize("name", WORK)
def test_a_limit_may_strike_at_any_moment(name):
    """Nothing is raised, warned of or left open, and what is computed afterwards is right."""
    work, generator = WORK[name], random.Random(name)
    expected, started = work(), time.monotonic()
    work()
    duration, descriptors = time.monotonic() - started, len(os.listdir("/dev/fd"))  # noqa: PTH208
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for _ in range(round(5 * SCALE)):
            result = work(time_limit=generator.uniform(1e-5, duration))
            assert result == expected or "time limit" in result.reason
    assert work() == expected
    assert len(os.listdir("/dev/fd")) <= descriptors  # noqa: PTH208
