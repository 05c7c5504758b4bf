import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xlmimo as xl
from tests.links import PAPER, awkward_link, random_power, seeds
from xlmimo import paper

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_permanent_by_definition():
    assert paper.permanent_by_definition([[1, 2, 3], [4, 5, 6]]) == 5 + 6 + 8 + 12 + 12 + 15
    assert paper.permanent_by_definition(np.ones((5, 3))) == 60
    assert paper.permanent_by_definition([[1j, 2], [3, 4]]) == 6 + 4j
    assert paper.permanent_by_definition([]) == 1
    for shape in [(11, 11), (4, 164), (900, 900)]:
        with pytest.raises(ValueError, match="too large for the definition"):
            paper.permanent_by_definition(np.ones(shape))


@given(seeds, st.integers(1, 4))
def test_subarray_sum_is_exact_for_equal_columns(seed, size):
    small = awkward_link(seed, most=3)
    antennas = small.n_antennas * size - seed % size  # the last sub-array may be short
    gains, xpd = (values.repeat(size)[:antennas] for values in (small.path_gain, small.xpd))
    link = small.replace(path_gain=gains, xpd=xpd)
    power = random_power(small, seed).reshape(2, -1).repeat(size, axis=1)[:, :antennas].ravel()
    exact = xl.capacity_bound(link, power)
    assert paper.subarray_bound(link, power, size) == approx(exact, rel=1e-12, abs=1e-300)


def test_subarray_sum_averages_unequal_columns():
    co, cross = (
        g.reshape(8, 10).mean(axis=1).repeat(10) for g in (PAPER.co_gain, PAPER.cross_gain)
    )
    averaged = xl.capacity_bound(PAPER.replace(path_gain=co + cross, xpd=co / cross))
    assert paper.subarray_bound(PAPER, None, 10) == approx(averaged, rel=1e-13)
    assert averaged != approx(xl.capacity_bound(PAPER), rel=1e-8)


@pytest.mark.parametrize("link", [PAPER, xl.Link(np.ones(100_000), np.ones(100_000), 16)])
def test_subarray_sum_refuses_too_many_classes(link):
    with pytest.raises(ValueError, match="too many column classes"):
        paper.subarray_bound(link, None, 1)


@given(st.integers(1, 3), st.integers(1, 3), st.integers(0, 7))
def test_column_classes_by_enumeration(subarrays, size, k):
    blocks = np.arange(2 * subarrays).repeat(size).tolist()
    assert paper.column_classes(subarrays, size, k) == len(set(itertools.combinations(blocks, k)))


def test_operation_counts():
    terms = len(list(itertools.permutations(range(6 + 4), 4)))
    assert paper.multiplications_by_definition(3, 2) == 3 * terms
    assert paper.multiplications_by_definition(50, 2) > 1e8  # the paper's example
    # With S = 6 and N = 1, the 12 classes of one column cost 1 each and the 78 of two cost 3.
    assert paper.multiplications_by_subarrays(6, 10, 1) == 12 + 78 * 3
    printed = [math.factorial(12 + k) / math.factorial(k + 1) / math.factorial(12) for k in (1, 2)]
    published = paper.multiplications_by_subarrays(6, 10, 1, published=True)
    assert published == approx(printed[0] + 3 * printed[1])
    moves = sum((i > 0) + (j > 0) for i in range(3) for j in range(3))
    assert paper.multiplications_by_product(80, 2) == 160 * moves + 9


def test_algorithm_1_switches_at_the_xpd_distance():
    scenario = xl.Scenario(array=xl.ula(70), xpd_exponent=1)  # the boundary is at 70.725 m
    near, far = scenario.at_range(70), scenario.at_range(71)
    assert paper.algorithm_1(near, 2 / 70, 10) == xl.optimize(near.link(), 2 / 70, 10, "penalty")
    switched, best = paper.algorithm_1(far, 2 / 70, 10), xl.optimize(far.link(), 2 / 70, 10)
    np.testing.assert_array_equal(switched.power, 1 / 140)
    assert 0.2 < best.bound - switched.bound <= switched.gap
    assert paper.algorithm_1(far, 2 / 70, 10, (1.01, 1.01), "certified") == best


def test_algorithm_1_keeps_the_scenarios_cap():
    result = paper.algorithm_1(xl.Scenario(max_power=0.025), method="certified")
    assert result.bound == approx(47.44272093)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: paper.algorithm_1(xl.Scenario(), thresholds=(1, 1.05)), ValueError, "threshold"),
        (lambda: paper.algorithm_1(xl.Scenario().at_range(900), 1e-3), ValueError, "add up to 1"),
        (lambda: paper.algorithm_1(PAPER), TypeError, "Scenario"),
        (lambda: paper.column_classes(0, 1, 1), ValueError, "n_subarrays"),
        (lambda: paper.multiplications_by_definition(80, 17), ValueError, "n_user"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
