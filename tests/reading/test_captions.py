import pytest

from drdpy.reading.captions import read_caption, with_captions
from drdpy.reading.rows import Row


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (r"Units for $p=2$, $2000\le D \le 2101$.", {"p": "2"}),
        ("p = 3, 14 checked", {"p": "3"}),
        (r"$p = 13$ and $\ell = 2$", {"p": "13", "ell": "2"}),
        ("p = 7, ℓ = 5; again p = 7", {"p": "7", "ell": "5"}),
        ("$E: y^2 + xy + y = x^3 - x^2 - x - 14$, for $D<100$", {"curve": "[1, -1, 1, -1, -14]"}),
        ("$y^{2} = x^{3} + 4x$", {"curve": "[0, 0, 0, 4, 0]"}),
        ("Plus points on 35a1", {"label": "35a1", "sign": "plus"}),
        ("sign: minus", {"sign": "minus"}),
    ],
)
def test_settings(text, settings):
    assert read_caption(text) == settings


@pytest.mark.parametrize(
    "text",
    [
        "p = 3, 5",
        "p = 3 and 5",
        "p = 2, 3 or 5",
        "p = 3 and p = 5",
        "p = 2--19",
        "p = 3 mod 4",
        "p = 2^4",
        "step = 3",
        "up to plus or minus",
        "y^2 = x^3 - x + x^2",
    ],
)
def test_what_names_no_one_value(text):
    assert read_caption(text) == {}


def test_a_row_that_names_its_curve_takes_no_other_from_the_caption():
    [row] = with_captions([{"curve": "[0, 0, 1, -1, 0]", "p": "7", "ell": "5"}, Row(1, "point", {"label": "35a1"})])
    assert row.cells == {"label": "35a1", "p": "7"}
