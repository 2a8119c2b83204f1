"""Tables as code for PARI/GP, Sage and Magma. The rows are cut out of the text, and nothing is run."""

import re
from collections.abc import Iterator

from drdpy.reading.header import COLUMNS, POLYNOMIALS, known_columns
from drdpy.reading.headerless import assume_header
from drdpy.reading.rows import Line, LineNumbers, Row, Table, header_of, named_rows

# The lists in drdpy's exports, with their kind and the fields of a row, unless a comment in the file names others.
LISTS = {
    "units": ("unit", "D, p, polynomial, valuations, status"),
    "other_unit_pairs": ("unit", "D, p, status"),
    "stark_heegner_points": ("point", "D, p, curve, form, multiple, point, x_minpoly, y_minpoly, status"),
    "other_point_pairs": ("point", "D, p, status"),
}

_NAME = "|".join(LISTS)
_STATEMENT = re.compile(
    rf"^[ \t]*+(?:({_NAME})\s*\[\s*[0-9]+\s*\]\s*=\s*\[|({_NAME})\.append\(\s*(?:dict)?\("
    rf"|Append\(\s*~({_NAME})\s*,\s*(?:rec\s*<\s*\w+\s*\||<))",
    re.MULTILINE,
)
_DESCRIPTION = re.compile(rf"({_NAME})(?:\[i\]\s*=|`\s*holds)\s*[\[(<]")
_OWN_EXPORT = re.compile(rf"^({_NAME})\s*:?=\s*(?:vector\(|\[)", re.MULTILINE)
_LIST_OF_LISTS = re.compile(r"(?:\s++|(?:#|//|\\\\)[^\n]*+)*+(?:%?\w++\s*+:?=\s*+)?\{?\s*+\[\*?(?=\s*+[\[(<])")
_PUNCTUATION = re.compile(r'"[^"\n]*+"|[\[\](){}<>,]')
_KEYWORD = re.compile(r"(\w+)\s*:?=\s*")
# Sage's ring("..."), Magma's ring ! (...), or a string.
_WRAPPED = re.compile(r'(?:\w++\(\s*+)?"([^"]*+)"(?:\s*+\))?|\w++\s*+!\s*+(.*)|\'([^\']*+)\'', re.DOTALL)


def is_export(text: str) -> bool:
    return bool(_OWN_EXPORT.search(text) or _STATEMENT.search(text))


def read_export(text: str) -> Table:
    """A row for each statement that adds one to a list."""
    described = {
        match[1]: _fields(text, match.end(), match.end() + 1000) for match in _DESCRIPTION.finditer(text[:10_000])
    }
    statements, numbers, rows = list(_STATEMENT.finditer(text)), LineNumbers(text), []
    for statement, end in zip(statements, [*(other.start() for other in statements[1:]), len(text)], strict=False):
        listed = statement[statement.lastindex or 0]
        kind, usual = LISTS[listed]
        names, _ = described.get(listed, (usual.split(", "), 0))
        fields, closed = _fields(text, statement.end(), end)
        fault = "" if closed else "a bracket is never closed"
        keywords = [_KEYWORD.match(field) for field in fields]
        if all(keywords):
            names = [keyword[1] for keyword in keywords if keyword]
            fields = [field[keyword.end() :] for field, keyword in zip(fields, keywords, strict=True) if keyword]
        elif len(fields) != len(names):
            fault = fault or f"the row has {len(fields)} entries, not {len(names)}"
        cells = {c: _value(field) for c, field in zip(known_columns(names), fields, strict=False) if c in COLUMNS[kind]}
        if not listed.startswith("other") and not cells.keys() & set(POLYNOMIALS):
            fault = fault or "the row has no polynomial"
        rows.append(Row(numbers.at(statement.start()), kind, cells, fault))
    return Table(rows)


def is_list_of_lists(text: str) -> bool:
    return bool(_LIST_OF_LISTS.match(text))


def read_list_of_lists(text: str, name: str) -> Table | None:
    """A session's output such as `[[44, 3, 3*x^2 + 5*x + 3], ...]`, whose first list may be a header."""
    lines = list(_inner_lists(text))
    if lines and (header := header_of(lines[0], name)):
        lines, notes = lines[1:], []
    elif assumed := assume_header(lines, name):
        header, notes = assumed[0], [assumed[1]]
    else:
        return None
    faults = (
        f"the row has {len(line.cells)} entries, not {header.width}" * (len(line.cells) != header.width)
        for line in lines
    )
    return Table(
        [row for line, fault in zip(lines, faults, strict=True) for _, row in named_rows(line, header, fault)], notes
    )


def _inner_lists(text: str) -> Iterator[Line]:
    numbers, start = LineNumbers(text), _LIST_OF_LISTS.match(text)
    position = start.end() if start else len(text)
    while opening := re.compile(r"[\[(<]").search(text, position):
        fields, position = _fields(text, opening.end(), len(text))
        yield Line(
            numbers.at(opening.start()), list(map(_value, fields)) if position else ["a bracket is never closed"]
        )
        position = position or len(text)


def _fields(text: str, start: int, end: int) -> tuple[list[str], int]:
    """The entries from `start` to the bracket that closes their list, and the position after it; 0 if none does."""
    fields, depth = [], 0
    for match in _PUNCTUATION.finditer(text, start, end):
        mark = match[0]
        depth += (mark in "[({<") - (mark in "])}>")
        if depth < 0 or (mark == "," and not depth):
            fields.append(text[start : match.start()].strip())
            start = match.end()
        if depth < 0:
            return fields, start
    return fields, 0


def _value(field: str) -> str:
    match = _WRAPPED.fullmatch(field)
    return (match[match.lastindex or 0] if match else field).replace("'x", "x")
