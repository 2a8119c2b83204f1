"""Every example in a docstring gives what it prints, and every public function has one."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

import drdpy

PACKAGE = Path(drdpy.__file__).parent
MODULES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_the_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module, runner = importlib.import_module(name), doctest.DocTestRunner(optionflags=doctest.ELLIPSIS, verbose=False)
    # The package's own names are tested in the modules that they come from.
    for example in doctest.DocTestFinder(recurse=module is not drdpy).find(module, extraglobs={"drdpy": drdpy}):
        runner.run(example)
    assert runner.tries and not runner.failures


@pytest.mark.parametrize("name", drdpy.__all__)
def test_a_public_name_is_documented_and_a_function_shows_a_real_call(name):
    value = getattr(drdpy, name)
    assert value.__doc__
    if not isinstance(value, type):
        examples = doctest.DocTestParser().get_examples(value.__doc__)
        run = [example for example in examples if not example.options.get(doctest.SKIP)]
        assert any(re.search(rf"\b{name}\(", example.source) for example in run)
        assert any(example.want for example in run)
