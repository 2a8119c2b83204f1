"""LaTeX source cut into tabulars, lines and cells. No macro is expanded."""

import re
from collections.abc import Iterator
from typing import NamedTuple

ENVIRONMENTS = r"(?:tabular[*xy]?|longtable\*?|(?:super|x|xl|Nice)[tT]abular|(?:long)?tblr|array)"
BEGIN_TABULAR = re.compile(rf"\\begin\s*\{{({ENVIRONMENTS})\}}")

_COMMENT = re.compile(r"(\\.)|%.*")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\s*+(?:\[((?:[^\[\]]|\[[^\[\]]*+\]){0,2000}+)\])?\s*+")
_STRUCTURE = re.compile(
    r"(?P<line>\\\\\*?(?:\[[-0-9.]{0,20}\s*\\?[a-z]+\])?|\\(?:tabularnewline|cr)\b)|(?P<cell>&)"
    r"|(?P<open>\\begin\b)|(?P<close>\\end\b)|(?P<brace>[{}])|\\."
)
_RULES = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot|centering"
    r"|pagebreak|newpage|bf|it|small|footnotesize|scriptsize|tiny|displaystyle|strut)(?![A-Za-z])(?:\[[^\]]{0,20}\])?"
    r"|\\(?:cline|cmidrule|rowcolor|cellcolor|label|hhline|noalign|footnote|tnote|[hv]space\*?|[hv]?phantom|rule\{[^{}]*\})"
    r"(?:\([lr]{1,2}\)|\[[^\]]{0,20}\])*\{(?:[^{}]|\{[^{}]*+\})*+\}"
)
_WRAPPERS = re.compile(
    r"\\(?:text(?:bf|it|rm|tt|sf)?|math(?:bf|it|rm|tt|sf)|emph|bm|boldsymbol|mbox|num|thead|ensuremath"
    r"|(?:makecell|shortstack)(?:\[[a-z]+\])?|textcolor\{[^{}]*\})\s*(?=\{)"
    rf"|\\begin\{{{ENVIRONMENTS}\}}(?:\[[tcb]\])?\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}|\\end\{{{ENVIRONMENTS}\}}"
)
_MARK = re.compile(r"\^\s*(?:\{\s*(?:\*+|\\ast|\\star|\\d?dagger)\s*\}|\*|\\ast|\\star|\\d?dagger)")


class SourceLine(NamedTuple):
    """`start` is the position of the line's first character that is no rule or space."""

    start: int
    cells: list[str]


def without_comments(text: str) -> str:
    """The text on the same lines, without what follows a `%`."""
    return _COMMENT.sub(lambda match: match[1] or "", text) if "%" in text else text


def option(text: str, position: int) -> tuple[str, int]:
    """The argument in square brackets at the position, if there is one, and where the next argument starts."""
    match = _OPTION.match(text, position)
    return (match[1] or "", match.end()) if match else ("", position)


def argument(text: str, position: int, longest: int = 20_000) -> tuple[str, int]:
    """The argument in braces at the position, and the position after it. It is empty if there is none."""
    _, start = option(text, position)
    depth = 0
    for match in _BRACE.finditer(text, start, start + longest) if text.startswith("{", start) else ():
        depth += {"{": 1, "}": -1}.get(match[0], 0)
        if not depth:
            return text[start + 1 : match.start()], match.end()
    return "", position


def body_start(text: str, begin: re.Match[str]) -> int:
    """The position after the environment's width and column specification."""
    position = begin.end()
    for _ in range(1 + (begin[1] in ("tabular*", "tabularx", "tabulary", "xltabular"))):
        _, position = argument(text, position)
    return position


def split_body(text: str, position: int) -> tuple[list[SourceLine], int]:
    """The lines from the position to the `\\end` that closes the body, and where that is.

    A brace that is never closed spoils only its own line, if the next starts on a new line of the source.
    """
    lines: list[SourceLine] = []
    cells: list[str] = []
    line_start, braces, environments, end = position, 0, 0, len(text)
    for match in _STRUCTURE.finditer(text, position):
        kind = match.lastgroup
        if kind == "close" and not environments:
            end = match.start()
            break
        environments += (kind == "open") - (kind == "close")
        if kind == "brace":
            braces = max(braces + (1 if match[0] == "{" else -1), 0)
        if braces and kind == "line" and re.match(r"[ \t]*\n\s*\$?[0-9]+\$?\s*&", text[match.end() : match.end() + 80]):
            braces = 0
        if kind in ("cell", "line") and not braces and not environments:
            cells.append(text[position : match.start()])
            position = match.end()
            if kind == "line":
                lines.append(_line(line_start, cells))
                line_start, cells = position, []
    return [*lines, _line(line_start, [*cells, text[position:end]])], end


def plain_cell(cell: str) -> str:
    """The cell without rules, math mode, fonts and footnote marks."""
    if "\\" in cell:
        cell = re.sub(r"(?<=[0-9/])\\digitbreak\s*", "", _RULES.sub("", cell)).replace("\\digitbreak", "")
        cell = _WRAPPERS.sub("", cell).replace("\\!{}", "").replace("\\,", " ").replace("\\ ", " ")
        cell = re.sub(r"(?<!\\)\\[()]", " ", cell)
    cell = re.sub(r"\$(?!\.1)|\{\}", " ", _MARK.sub("", cell)).replace("{,}", ",").strip()
    for _ in range(3):
        inner, end = argument(cell, 0, len(cell)) if cell.startswith("{") else ("", -1)
        cell = inner.strip() if end == len(cell) else cell
    return cell


def spanned(cell: str, command: str) -> tuple[int, str]:
    """How many columns or rows a `\\multicolumn` or a `\\multirow` takes, and its text. Other cells take one."""
    if not (match := re.search(rf"\\{command}\s*(?:\[[a-z]\])?\{{([0-9]{{1,3}})\}}\s*(\*?)", cell)):
        return 1, cell
    position = match.end() if match[2] else argument(cell, match.end())[1]
    return int(match[1]), cell[position:]


def captions(text: str) -> Iterator[tuple[int, str, str]]:
    """The position, the short text and the full text of each caption."""
    for match in re.finditer(r"\\(?:sub)?caption(?:\*|of\{table\})?(?![a-z])", text):
        yield match.start(), option(text, match.end())[0], argument(text, match.end())[0]


def _line(start: int, cells: list[str]) -> SourceLine:
    blanked = _RULES.sub(lambda match: " " * len(match[0]), cells[0])
    return SourceLine(start + len(blanked) - len(blanked.lstrip()), cells)
