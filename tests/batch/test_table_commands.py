"""`drdpy units` and `drdpy points`."""

import csv
import io
import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from drdpy.cli.main import main

DRDPY = [sys.executable, "-m", "drdpy"]


def drdpy(*words):
    return subprocess.run([*DRDPY, *map(str, words)], capture_output=True, text=True, check=False)


def test_units_go_to_standard_output_as_csv():
    done = drdpy("units", "--primes", "3, 2", "--min-disc", 44, "--max-disc", 69)
    assert (done.returncode, done.stderr) == (0, "drdpy: 3 checked\n")
    assert done.stdout == (
        "D,p,degree,polynomial,valuations,status,reason,method,format_version\n"
        '44,3,2,3*x^2 + 5*x + 3,"[1, -1]",checked,,conjugates,1\n'
        '56,3,2,3*x^2 + 2*x + 3,"[1, -1]",checked,,conjugates,1\n'
        '69,2,2,8*x^2 + 7*x + 8,"[3, -3]",checked,,conjugates,1\n'
    )


@pytest.mark.parametrize(
    ("words", "rows"),
    [("units --primes 2,3,5 --max-disc 150", 20), ("points --primes 11,19 --discriminants 21,69", 3)],
)
def test_our_tables_are_read_by_verify_and_by_pandas(tmp_path, words, rows):
    output = tmp_path / "new folder" / "table.csv"
    assert drdpy(*words.split(), "-o", output).returncode == 0
    frame = pd.read_csv(output)
    assert len(frame.drop_duplicates(["D", "p"])) == rows
    audit = json.loads(drdpy("verify", output, "--json").stdout)
    assert [row["verdict"] for row in audit["rows"]] == ["agrees"] * len(frame)


def test_a_pair_that_is_not_found_is_a_row_and_exit_status_1():
    done = drdpy("units", "--primes", 3, "--discriminants", 8441, "--time-limit", 1e-4)
    [row] = csv.DictReader(io.StringIO(done.stdout))
    assert (done.returncode, row["polynomial"], row["status"]) == (1, "", "not-found")
    assert "time limit" in row["reason"]


def test_a_killed_command_resumes_and_gives_the_same_bytes(tmp_path):
    words = ["units", "--primes", "2,3,5,7", "--max-disc", "900", "-o"]
    killed, journal = tmp_path / "killed.csv", tmp_path / "killed.csv.journal"
    with subprocess.Popen([*DRDPY, *words, killed], start_new_session=True) as process:
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 5000):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    assert not killed.exists()
    assert "pairs are in the journal" in drdpy(*words, killed).stderr
    drdpy(*words, tmp_path / "whole.csv", "--cores", 1)
    assert killed.read_bytes() == (tmp_path / "whole.csv").read_bytes()


@pytest.mark.parametrize(
    ("ending", "expected"),
    [("tex", "$2^{1}x^{2}"), ("gp", "2*'x^2 + 3*'x + 2"), ("jsonl", '"polynomial": "2*x^2 + 3*x + 2"')],
)
def test_the_ending_chooses_the_format(tmp_path, ending, expected):
    assert main(["units", "--primes", "2", "--max-disc", "21", "-o", str(tmp_path / f"t.{ending}")]) == 0
    assert expected in (tmp_path / f"t.{ending}").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("units --primes 2,4 --max-disc 50", "p = 4 is not prime"),
        ("units --primes two --max-disc 50", "whole numbers"),
        ("units --primes 2", "--max-disc"),
        ("units --primes 2 --max-disc -5", "must be positive"),
        ("units --primes 2 --min-disc 60 --max-disc 50", "60 is above 50"),
        ("units --primes 2 --max-disc 999999999999", "limit"),
        ("units --primes 2 --min-disc 100000000 --max-disc 100000001", "limit"),
        ("units --primes 3 --discriminants 44,47", "is not a discriminant"),
        ("units --primes 5 --discriminants 44", "splits"),
        ("units --primes 3 --discriminants 44 --min-disc 5", "goes with --max-disc"),
        ("units --primes 2 --max-disc 50 --cores 0", "at least 1"),
        ("units --primes 2 --max-disc 50 --time-limit nan", "positive number"),
        ("units --primes 2 --max-disc 50 --bogus", "unrecognized arguments: --bogus"),
        ("units --primes 2 --max-disc 50 -o .", "is a folder"),
        ("units --primes 2 --max-disc 50 -o file/table.csv", "cannot write to"),
        ("points --primes 13 --max-disc 50", "13"),
        ("points --primes 17 --max-disc 50 --curve 0,-1,1,-10,-20", "conductor"),
    ],
)
def test_bad_input_gets_one_sentence_and_status_2(words, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    assert main(words.split()) == 2
    output, errors = capsys.readouterr()
    assert (output, errors.count("\n")) == ("", 1)
    assert cause in errors
