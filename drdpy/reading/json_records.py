"""Tables in JSON: one record to a line, a list of records, or an object that holds such a list."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from drdpy.errors import InputError
from drdpy.reading.header import COLUMNS, known_columns
from drdpy.reading.rows import LineNumbers, Row, Table
from drdpy.reading.text import quoted

MAX_OBJECTS = 2_000_000

_PREAMBLE = r"(?:\s++|(?:```|#|//)[^\n]*+)*+"
_START = re.compile(rf'{_PREAMBLE}(?:\[\s*+)?\{{\s*+["\'}}]')
_BETWEEN = re.compile(rf",?{_PREAMBLE}")
_NEXT_BRACE = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"|[^"{}]++)*+([{}])')


class _Record(list[tuple[str, Any]]):
    """An object's keys and values, in order and with any repeats, and the line on which it starts."""

    line = 0


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json(text: str, name: str) -> Table:
    """A row for each record, and for each of its `points`. In JSON lines, a damaged line spoils only itself."""
    if text.count("{") > MAX_OBJECTS:
        raise InputError(f"{name} has more than the limit of {MAX_OBJECTS:,} objects")
    try:
        values: list[Any] = list(_values(text, 1))
    except ValueError as error:
        values = list(_line_values(text))
        if not any(isinstance(value, _Record) for value in values[:2]):
            raise InputError(f"{name} is not valid JSON: {error}") from None
    rows = [row for value in values for row in _rows(value, {}, is_listed=True)]
    return Table(rows, list(_notes(values, name)))


def _values(text: str, first_line: int) -> Iterator[Any]:
    """Each JSON value of the text in turn. Numbers stay text, so none is rounded."""
    records: list[_Record] = []

    def remembered(pairs: list[tuple[str, Any]]) -> _Record:
        records.append(_Record(pairs))
        return records[-1]

    decoder = json.JSONDecoder(object_pairs_hook=remembered, parse_int=str, parse_float=str, parse_constant=str)
    numbers, end = LineNumbers(text), 0
    while (start := _skipped(text, end)) < len(text):
        try:
            value, end = decoder.raw_decode(text, start)
        except RecursionError:
            raise ValueError("it is nested too deeply") from None
        # The decoder finishes the objects in the order of their closing braces.
        opened, closed = [], iter(records)
        while match := _NEXT_BRACE.match(text, start, end):
            start = match.end()
            if match[1] == "{":
                opened.append(numbers.at(start) + first_line - 1)
            else:
                next(closed).line = opened.pop()
        records.clear()
        yield value


def _skipped(text: str, position: int) -> int:
    match = _BETWEEN.match(text, position)
    return match.end() if match else position


def _line_values(text: str) -> Iterator[Any]:
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            yield from list(_values(line, number))
        except ValueError as error:
            yield Row(number, "unit", {}, f"the line is not valid JSON: {getattr(error, 'msg', error)}")


def _rows(value: Any, inherited: dict[str, Any], *, is_listed: bool, depth: int = 0) -> Iterator[Row]:
    """The rows in a value. An object hands down its plain values, such as p, to the records that it holds."""
    if isinstance(value, Row):
        yield value
    elif isinstance(value, _Record) and depth < 10:
        yield from _record_rows(value, inherited, is_listed, depth)
    elif isinstance(value, list) and depth < 10:
        for item in value:
            yield from _rows(item, inherited, is_listed=True, depth=depth + 1)


def _record_rows(record: _Record, inherited: dict[str, Any], is_listed: bool, depth: int) -> Iterator[Row]:
    columns = _columns(tuple(key for key, _ in record))
    pairs = [(column, value) for column, (_, value) in zip(columns, record, strict=True) if column]
    known = inherited | dict(pairs)
    if isinstance(known.get("D"), list):
        yield from _transposed(record.line, known)
        return
    kind = "point" if "x_minpoly" in known or "points" in dict(record) else "unit"
    cells = {column: _text(known[column]) for column in COLUMNS[kind] if column in known}
    if any(dict(pairs)[column] != value for column, value in pairs if column in cells):
        yield Row(record.line, kind, cells, "the record has two values for one column")
        return
    inner = []
    if not ("D" in known and known.keys() & {"polynomial", "x_minpoly"}):
        held = (value for column, (_, value) in zip(columns, record, strict=True) if not column)
        inner = [row for value in held for row in _rows(value, known, is_listed=False, depth=depth + 1)]
    if inner:
        yield from inner
    elif "D" in dict(pairs) or ("D" in known and is_listed):
        is_complete = known.keys() & {"polynomial", "x_minpoly"} or kind == "point"
        yield Row(record.line, kind, cells, "" if is_complete else "the record has no key for a polynomial")
    elif is_listed and "format" not in dict(record):
        yield Row(record.line, kind, cells, "the record has no key D")


def _transposed(line: int, known: dict[str, Any]) -> Iterator[Row]:
    """The rows of an object that holds each column as a list, or as an object with a key for each row, like pandas."""
    lists = {
        column: [item[1] for item in value] if isinstance(value, _Record) else value
        for column, value in known.items()
        if isinstance(value, list)
    }
    kind = "point" if "x_minpoly" in known else "unit"
    if len({len(value) for value in lists.values()}) > 1 or not known.keys() & {"polynomial", "x_minpoly"}:
        yield Row(line, kind, {}, "the columns differ in length, or none holds a polynomial")
        return
    for values in zip(*lists.values(), strict=True):
        merged = known | dict(zip(lists, values, strict=True))
        yield Row(line, kind, {column: _text(merged[column]) for column in COLUMNS[kind] if column in merged})


@lru_cache(maxsize=64)
def _columns(keys: tuple[str, ...]) -> list[str | None]:
    return known_columns(keys)


def _text(value: Any, depth: int = 0) -> str:
    """A value as a cell would hold it."""
    if isinstance(value, _Record) or depth > 1:
        return "{an object}"
    if isinstance(value, list):
        return f"[{', '.join(_text(item, depth + 1) for item in value)}]" if value else ""
    return "" if value is None else str(value).strip()


def _notes(values: list[Any], name: str) -> Iterator[str]:
    """The first of drdpy's JSON lines counts the others."""
    first = dict(values[0]) if values and isinstance(values[0], _Record) else {}
    promised = first.get("records")
    if first.get("format") == "drdpy-table" and isinstance(promised, str) and promised != str(len(values) - 1):
        yield f"{name} announces {quoted(promised)} records, but {len(values) - 1} follow"
