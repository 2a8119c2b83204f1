"""YAML or JSON as nested text. The schema gives each value its type, so `no` and `010` hold no surprise."""

import contextlib
import json
from pathlib import Path
from typing import Any

import yaml

from drdpy.errors import InputError
from drdpy.reading.text import printable, quoted, read_text

MAX_CONFIG_BYTES = 1 << 20
# Aliases let a short file stand for a vast one.
MAX_VALUES = 500_000
MAX_DEPTH = 20
NULLS = ("", "~", "null", "Null", "NULL")


def read_config_file(path: Path) -> dict[str, Any]:
    name = printable(str(path))
    data = parse_yaml(read_text(path, limit=MAX_CONFIG_BYTES), name)
    if data is None:
        raise InputError(f"{name} holds no settings")
    if not isinstance(data, dict):
        raise InputError(f"{name} must hold lines of the form `key: value`")
    return data


def read_assignments(words: list[str]) -> dict[str, Any]:
    """The settings of `--config KEY=VALUE ...`. Only a value in brackets or braces is read as YAML."""
    settings: dict[str, Any] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"--config takes KEY=VALUE, not {quoted(word)}; put targets before --config")
        if value.startswith(("[", "{")) and key not in ("title", "magma_command", "templates"):
            settings[key] = parse_yaml(value, f"the value of --config {printable(key)}")
        else:
            settings[key] = None if value in NULLS else _characters(value, f"--config {printable(key)}")
    return settings


def parse_yaml(text: str, source: str) -> Any:
    """Dictionaries, lists, text and None. A key given twice is an error."""
    try:
        if _is_json(text):
            # JSON may be indented by tabs, which YAML refuses.
            text = text.replace("\t", " ")
        root = yaml.compose(text.replace("\xa0", " "), Loader=yaml.BaseLoader)
        return root and _Converter(source).convert(root, 0)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        problem = "it has a tab, where YAML needs spaces" if r"'\t'" in str(error.problem) else error.problem
        raise InputError(f"{source}, line {line}, is not valid YAML: {problem}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{source} is not valid YAML: {str(error).splitlines()[0]}") from None
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(
            f"{source} is not valid YAML: it has an escape beyond the last character, \\U0010FFFF"
        ) from None
    except RecursionError:
        raise InputError(f"{source} is nested too deeply") from None


def _characters(text: str, source: str) -> str:
    """JSON writes some characters as two surrogates. A lone one, or a null, is no character of any text."""
    with contextlib.suppress(UnicodeError):
        if "\0" not in text:
            return text.encode("utf-16", "surrogatepass").decode("utf-16")
    raise InputError(f"{source} holds something that is not a Unicode character, in {quoted(text)}")


def _is_json(text: str) -> bool:
    try:
        json.loads(text, parse_int=str)
    except ValueError:
        return False
    return True


class _Converter:
    def __init__(self, source: str) -> None:
        self.source = source
        self.values = 0

    def convert(self, node: yaml.Node, depth: int) -> Any:
        self.values += 1
        if depth > MAX_DEPTH or self.values > MAX_VALUES:
            raise InputError(f"{self.source} is nested too deeply or holds more than {MAX_VALUES:,} values")
        if isinstance(node, yaml.ScalarNode):
            return None if node.style is None and node.value in NULLS else _characters(node.value, self.source)
        if isinstance(node, yaml.SequenceNode):
            return [self.convert(item, depth + 1) for item in node.value]
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            place = f"{self.source}, line {key_node.start_mark.line + 1},"
            if not isinstance(key_node, yaml.ScalarNode):
                raise InputError(f"{place} has a key that is not a word")
            if key_node.value in own:
                raise InputError(f"{place} repeats the key {quoted(key_node.value)}")
            own[key_node.value] = self.convert(value_node, depth + 1)
        # `<<: *anchor` copies another mapping's keys.
        return own.pop("<<") | own if isinstance(own.get("<<"), dict) else own
