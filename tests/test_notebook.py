import numpy as np
import pytest

from xlmimo import notebook
from xlmimo.notebook import agree, quoted, table


@pytest.mark.parametrize(
    ("value", "reference", "limits"),
    [
        (1 + 1e-8, 1, {}),
        (1e-30, 0, {}),
        ([1, np.nan], [1, 1], {}),
        (np.inf, np.inf, {"atol": 1}),
        (1000.2, 1000, {"atol": 0.1}),
        ([], [], {}),
        ([[1], [1]], [1, 1], {}),
    ],
)
@pytest.mark.filterwarnings("ignore:invalid value")
def test_agree_can_fail(value, reference, limits):
    with pytest.raises(AssertionError, match="route"):
        agree("route", value, reference, **limits)


def test_quoted_checks_every_digit_given():
    quoted("0.60 -3 47", 0.604, -2.6, 47.44)
    with pytest.raises(AssertionError, match=r"0\.606"):
        quoted("0.60", 0.606)
    with pytest.raises(ValueError):
        quoted("1 2", 1)


def test_table_entries_stay_text(monkeypatch):
    shown = []
    monkeypatch.setattr(notebook, "_display", shown.append)
    table(["$x$", "y"], [["a|<b>\nc", np.pi]])
    assert shown[0]["text/markdown"].splitlines()[2] == r"| a\|\<b\> c | 3.142 |"
