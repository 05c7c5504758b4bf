import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.distance import pdist

import xlmimo as xl


def test_layouts():
    assert xl.ula(2, 1, "y").positions.tolist() == [[0, -0.5, 0], [0, 0.5, 0]]
    assert xl.upa(2, 3, 2).positions[:, :2].tolist() == [
        [x, y] for x in (-1, 1) for y in (-2, 0, 2)
    ]
    assert xl.ula(80).diameter == approx(79 * 0.05)


@given(st.integers(0, 1000), st.integers(1, 40))
def test_diameter_is_the_largest_distance(seed, count):
    points = np.random.default_rng(seed).normal(size=(count, 3))
    assert xl.AntennaArray(points).diameter == approx(pdist(points).max(initial=0))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (xl.ula, [0], "n_antennas"),
        (xl.ula, [2.5], "whole number"),
        (xl.ula, [4, -1], "spacing"),
        (xl.ula, [4, 1, "z"], "axis"),
        (xl.upa, [10**5, 10**5], "1,000,000"),
        (xl.AntennaArray, [[(0, 1)]], "rows of"),
        (xl.AntennaArray, [[(0, 1, 2), (0, 1)]], "equal length"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        function(*arguments)
