import pytest

from drdpy.audit.verification import verify_table
from drdpy.cli.main import main


@pytest.fixture
def table(tmp_path):
    """Writes its arguments as the lines of a file."""

    def write(*lines, name="table.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def audit(table):
    return lambda *lines, **options: verify_table(table(*lines), **options)


@pytest.fixture
def verify(capsys):
    """The command's exit status, output and errors."""

    def run(*arguments):
        capsys.readouterr()
        status = main(["verify", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run
