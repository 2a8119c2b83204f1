"""A table's rows as text, whatever format they came in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drdpy.errors import InputError
from drdpy.reading.header import POLYNOMIALS, Header, parse_header


@dataclass(frozen=True)
class Row:
    """`cells` has a text for each known column of the header. `fault` says why they cannot be trusted."""

    line: int
    kind: str
    cells: dict[str, str]
    fault: str = ""


@dataclass(frozen=True)
class Table:
    """The rows of a file, and a sentence for each thing that had to be assumed to read it."""

    rows: list[Row]
    notes: list[str] = field(default_factory=list)


class Line(NamedTuple):
    """The cells of one line of a table, before a header gives them names."""

    number: int
    cells: list[str]


def header_of(line: Line, name: str) -> Header | None:
    """The header that the line is, with the file and line in any error."""
    try:
        return parse_header(line.cells)
    except InputError as error:
        raise InputError(f"{name}, line {line.number}: {error}") from None


def named_rows(line: Line, header: Header, fault: str = "") -> Iterator[tuple[int, Row]]:
    """The row of each block, with the block's index. Where tables stand side by side, one may end early."""
    for index, block in enumerate(header.blocks):
        cells = named_cells(line.cells, block)
        if len(header.blocks) == 1 or any(cells.get(column) for column in ("D", *POLYNOMIALS)):
            yield index, Row(line.number, header.kind, cells, fault)


def named_cells(cells: Sequence[str], block: dict[str, int]) -> dict[str, str]:
    """Spreadsheets leave out the empty cells at the end of a row."""
    return {column: without_markup(cells[i]) if i < len(cells) else "" for column, i in block.items()}


def without_markup(cell: str) -> str:
    """The cell without Markdown's code marks or emphasis around it."""
    while cell[:1] in ("`", "*", "_") and (match := re.fullmatch(r"(`{1,3}+|\*{1,3}+|_{1,3}+)(.+)\1", cell, re.DOTALL)):
        cell = match[2].strip()
        if cell.startswith(match[1][0]):
            break
    return cell


class LineNumbers:
    """The line of a position in a text. It counts from the position last asked for, so a pass is linear."""

    def __init__(self, text: str) -> None:
        self._text, self._position, self._line = text, 0, 1

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position)
        self._line -= self._text.count("\n", position, self._position)
        self._position = position
        return self._line
