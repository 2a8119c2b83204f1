"""The conversation with the stand-in, over a real pseudo-terminal."""

import dataclasses
import os
import resource
import signal
import tempfile
from fractions import Fraction

import pytest

from drdpy.backends.magma.output import read_record
from drdpy.backends.magma.requests import procedure_call
from drdpy.backends.magma.settings import MagmaSettings, MagmaUnavailableError
from drdpy.backends.protocol import BackendError
from drdpy.errors import InputError


def negate(session, *numbers):
    return list(session.call("DrdNegate", numbers).rationals("numbers"))


@pytest.mark.parametrize("options", [(), ("--noisy",)])
def test_a_100000_digit_integer_goes_each_way(stand_ins, options):
    number = 7**118_329
    assert 10**99_999 <= number < 10**100_000
    session = stand_ins.session(*options)
    assert negate(session, number, Fraction(-2, 3)) == [-number, Fraction(2, 3)]
    assert negate(session) == []
    assert (session.version, len(stand_ins.started)) == ("V0.0-0", 1)


def test_a_process_with_many_open_files_reaches_magma(stand_ins):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("this process may not open so many files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    descriptors = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        assert negate(stand_ins.session(), 5) == [-5]
    finally:
        for descriptor in descriptors:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("syntax", "Magma reported: User error: bad syntax$"),
        ("undeclared", "Magma reported: User error: Identifier 'LRatio' has not been declared"),
        ("runtime", "Magma reported: Runtime error: Division by zero$"),
        ("types", "Runtime error in 'LRatio': Bad argument types Argument types given: CrvEll$"),
        ("memory-limit", "Magma reported: System Error: User memory limit"),
        ("memory", "Magma reported: System error: Out of memory"),
        ("internal", "Magma reported: Magma: Internal error"),
        ("interrupted", r"Magma reported: \[Interrupted\]"),
        ("bare", "Magma gave no answer: the curve does not have multiplicative reduction at p$"),
        ("cut", "is not a complete record"),
        ("die", r"Magma exited: drdpy:negate numbers=-1234 \(signal: Killed"),
    ],
)
def test_each_failure_is_reported_and_followed_by_a_restart(stand_ins, fault, message):
    session = stand_ins.session("--fault", fault, "--once", stand_ins.folder / "done")
    with pytest.raises(BackendError, match=message):
        negate(session, 12345)
    assert not stand_ins.alive
    assert negate(session, 6) == [-6]
    assert len(stand_ins.started) == 2


def test_an_answer_that_follows_an_error_is_not_believed(stand_ins):
    with pytest.raises(BackendError, match=r"has not been declared or assigned$"):
        negate(stand_ins.session("--fault", "undeclared", "--then", "answer"), 1)


def test_a_hang_after_an_internal_error_does_not_wait_for_the_time_limit(stand_ins):
    with pytest.raises(BackendError, match="Magma stopped: Magma: Internal error"):
        negate(stand_ins.session("--fault", "internal", "--then", "hang"), 1)


def test_a_hang_times_out_and_is_followed_by_a_restart(stand_ins):
    session = stand_ins.session("--fault", "hang", "--once", stand_ins.folder / "done", "--stubborn")
    session.start()
    patient, session.settings = session.settings, dataclasses.replace(session.settings, time_limit=0.5)
    with pytest.raises(BackendError, match=r"Magma timed out after 0\.5 s$"):
        negate(session, 1)
    assert not stand_ins.alive
    (stand_ins.folder / "done").touch()
    session.settings = patient
    assert negate(session, 2) == [-2]


def test_endless_output_is_cut_off(stand_ins, monkeypatch):
    monkeypatch.setattr("drdpy.backends.magma.terminal.MAX_OUTPUT_BYTES", 1 << 20)
    with pytest.raises(BackendError, match="printed more than 1 MB") as failure:
        negate(stand_ins.session("--fault", "flood"), 1)
    assert len(str(failure.value)) < 400


def test_a_magma_that_died_between_requests_is_replaced(stand_ins):
    session = stand_ins.session()
    session.start()
    os.kill(stand_ins.started[0], signal.SIGKILL)
    stand_ins.wait_until(lambda: not list(stand_ins.scratch.iterdir()))
    assert negate(session, 3) == [-3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["unauthorised"], "licence was refused: .* not authorised .* MAC address"),
        (["unauthorised", "--then", "hang"], "licence was refused: .* stopped: .* not authorised"),
        (["no-passfile"], "licence was refused: .* MAGMAPASSFILE not set"),
        (["other"], r"did not start: .* exited: cannot load libexample.so \(exit status 1\)"),
    ],
)
def test_a_refusal_to_start_names_its_cause(stand_ins, options, message):
    with pytest.raises(MagmaUnavailableError, match=message):
        stand_ins.session("--refuse", *options).start()


def test_a_command_that_never_prompts_times_out(stand_ins, monkeypatch):
    monkeypatch.setattr(MagmaSettings, "start_time_limit", 0.3)
    with pytest.raises(MagmaUnavailableError, match=r"did not start: .* timed out after 0\.3 s"):
        stand_ins.session("--refuse", "other", "--then", "hang").start()


def test_a_file_that_is_no_program_names_its_cause(stand_ins):
    command = stand_ins.script("")
    (stand_ins.folder / "wrapper").write_text("no first line says what runs this")
    with pytest.raises(MagmaUnavailableError, match="Exec format error"):
        stand_ins.session(command=command).start()


def test_an_error_while_loading_the_sources_makes_magma_unavailable(stand_ins):
    with pytest.raises(MagmaUnavailableError, match=r"could not be set up: .* bad syntax"):
        stand_ins.session("--fault", "syntax", "--on", "DrdVersion").start()


def test_a_wrapper_script_will_do_and_no_shell_reads_the_command(stand_ins):
    wrapper = stand_ins.script(f'echo "$1" > "$0.argument"; shift; {stand_ins.command()} "$@"', "my magma")
    assert negate(stand_ins.session(command=f"{wrapper} $(id);$HOME"), 4) == [-4]
    assert (stand_ins.folder / "my magma.argument").read_text() == "$(id);$HOME\n"


def test_an_awkward_temporary_folder_stays_out_of_magma_code(stand_ins, monkeypatch):
    awkward = stand_ins.folder / 'a"; quit; \\é'
    awkward.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(awkward))
    assert negate(stand_ins.session(), 5) == [-5]
    assert "quit" not in stand_ins.log.read_text()


def test_requests_are_magma_literals():
    call = procedure_call("DrdExample", [(0, -1), Fraction(-2, 3), True, []])
    assert call == "DrdExample([0, -1], -2/3, true, []);\n"


class Disguised(int):
    def __str__(self):
        return "quit"


@pytest.mark.parametrize("value", ["1; quit", b"1", 1.5, None, [1, ["x"]], {1: 2}, Disguised(1)])
def test_nothing_but_numbers_gets_into_magma_code(value):
    with pytest.raises(InputError, match="only integers and fractions"):
        procedure_call("DrdNegate", [value])


def test_only_our_procedures_can_be_called():
    with pytest.raises(InputError, match="not the name of a procedure"):
        procedure_call("DrdNegate(1); System", [])


@pytest.mark.parametrize(
    "line",
    [
        "drdpy:r n=1",
        "drdpy:r n=1;;",
        "drdpy:r n=2^9;",
        "drdpy:r n=1e5;",
        "drdpy:r n=1/0;",
        "drdpy:r n=1/2;",
        "drdpy:r n=--1;",
        "drdpy:r n=٣;",
        "drdpy:r n=true;",
        "drdpy:r n=;",
        "drdpy:r n=1,2;",
        "drdpy:r n=1 n=1;",
        "drdpy:r m=1;",
        'drdpy:r n=system("id");',
        "drdpy:r n=1;\ndrdpy:r n=2;",
    ],
)
def test_a_malformed_record_is_an_error(line):
    assert read_record("chatter\ndrdpy:r n=-12;\nmore").integer("n") == -12
    with pytest.raises(BackendError, match="malformed"):
        read_record(line).integer("n")
