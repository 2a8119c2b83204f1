"""The limits that the manual states are those that the commands enforce and name."""

import re
from pathlib import Path

import pytest
from past_limits import REQUESTS, prepare

from drdpy.cli.main import main

MANUAL = (Path(__file__).parents[2] / "docs/limits.md").read_text("utf-8")
STATED = dict(re.findall(r"^\| (.+?) \| ([\d,]+)[ A-Za-z-]* \|", MANUAL, re.MULTILINE))


def test_each_stated_limit_is_tried():
    assert set(STATED) == set(REQUESTS)


@pytest.mark.parametrize(("limit", "command"), [(limit, command) for limit in REQUESTS for command in REQUESTS[limit]])
def test_just_past_a_limit_the_refusal_names_it(limit, command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    prepare(command, tmp_path)
    status, (output, errors) = main(command.split()), capsys.readouterr()
    assert (status, output) == (2, "") or (status == 1 and "unreadable: 1" in output)
    assert re.search(rf"\b{STATED[limit].replace(',', ',?')}(?![\d,]*\d)", output + errors), output + errors
