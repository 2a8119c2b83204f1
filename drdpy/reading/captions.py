"""What a caption or a title says about the rows near it: the prime, the smoothing, the curve and the sign."""

import re
from collections.abc import Sequence
from dataclasses import replace

from drdpy.reading.header import COLUMNS
from drdpy.reading.numbers import plain_symbols
from drdpy.reading.rows import Row

LONGEST_CAPTION = 10_000
# Column ↦ text, as in a row.
Caption = dict[str, str]

_NUMBER = r"\s*+=\s*+([0-9]{1,15}+)(?![\w^]|\.[0-9]|\s*+(?:\(?\\?[bp]?mod|\\(?:c?dots|ldots)))"
# `p = 3, 5` names no one prime, but `p = 2, 2000 < D` does.
_ANOTHER = r"(\s*+(?:,|and|or|to|-++)\s*+[0-9]++(?!\s*+(?:[<≤]|\\le|[a-z]{2}(?<!an)(?<!or))))?"
_SETTINGS = {
    "p": re.compile(rf"(?<![\w\\])p{_NUMBER}{_ANOTHER}"),
    "ell": re.compile(rf"(?<!\w)(?:ell|l){_NUMBER}{_ANOTHER}"),
    "label": re.compile(r"(?<![\w.^])([1-9][0-9]{1,5}[a-z]{1,3}[1-9][0-9]?)(?![\w^])()"),
    "sign": re.compile(r"(?i)\b(?:(?=(?:plus|minus) (?:point|sign|Stark))|sign\W{1,3})(plus|minus)\b()"),
}
_EQUATION = re.compile(
    r"y\^2(?:([-+][0-9]*)xy)?(?:([-+][0-9]*)y)?=x\^3(?:([-+][0-9]*)x\^2)?(?:([-+][0-9]*)x)?([-+][0-9]+)?(?![-+0-9^])"
)


def read_caption(text: str) -> Caption:
    """Each setting for which the text gives just one value."""
    text = re.sub(r"[$`*~{}]|\\[,;!() ]", " ", plain_symbols(text[:LONGEST_CAPTION]))
    text = re.sub(r"\s+", " ", text)
    caption = {}
    for column, pattern in _SETTINGS.items():
        found = set(pattern.findall(text))
        if len(found) == 1 and not (only := found.pop())[1]:
            caption[column] = only[0].lower()
    equations = set(_EQUATION.findall(text.replace(" ", "").replace("²", "^2").replace("³", "^3")))
    if len(equations) == 1:
        a1, a3, a2, a4, a6 = (int(a + "1" * (a in ("+", "-")) or 0) for a in equations.pop())
        caption["curve"] = str([a1, a2, a3, a4, a6])
    return caption


def with_captions(items: Sequence[Row | Caption]) -> list[Row]:
    """The rows, with what their own cells do not give taken from the caption that governs them.

    Captions stand above their rows, unless the items start with a row and end with a caption.
    """
    items = [item for item in items if item]
    step = -1 if items and isinstance(items[0], Row) and not isinstance(items[-1], Row) else 1
    rows: list[Row] = []
    caption: Caption = {}
    is_used = False
    for item in items[::step]:
        if isinstance(item, Row):
            given = {column: text for column, text in caption.items() if column in COLUMNS[item.kind]}
            if "curve" in item.cells or "label" in item.cells:
                given = {column: text for column, text in given.items() if column not in ("curve", "label")}
            rows.append(replace(item, cells=given | item.cells) if given else item)
            is_used = True
        else:
            caption, is_used = item if is_used else caption | item, False
    return rows[::step]
