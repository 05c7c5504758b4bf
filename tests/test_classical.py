import math

import numpy as np
import pytest
from pytest import approx

import xlmimo as xl

LINE = xl.ula(51)  # 2.5 m


def facing(theta_deg, array=LINE, **more):
    return xl.Scenario(array=array, user=xl.spherical(30, math.radians(theta_deg)), **more)


def phase_errors(scenario, r):
    moved = scenario.at_range(r)
    plane = r - moved.array.positions @ moved.user / r
    return 2 * np.pi * (moved.distances - plane) / scenario.wavelength


def test_rayleigh_and_bjornson():
    assert xl.rayleigh_distance(facing(0)) == approx(125)
    assert xl.bjornson_distance(facing(0)) == approx(5)


@pytest.mark.parametrize("array", [LINE, xl.upa(21, 9)])
@pytest.mark.parametrize("theta", [0, 30, 75, 90])
def test_phase_and_gain_boundaries_meet_their_definitions(array, theta):
    scenario = facing(theta, array)
    errors = phase_errors(scenario, xl.directional_rayleigh_distance(scenario))
    assert errors.max() == approx(np.pi / 8)
    errors = phase_errors(scenario, xl.effective_rayleigh_distance(scenario))
    assert abs(np.exp(1j * errors).mean()) == approx(0.95)


@pytest.mark.parametrize("theta", [0, 45])
def test_published_rules_of_thumb(theta):
    scenario, rule = facing(theta), 125 * math.cos(math.radians(theta)) ** 2
    assert xl.directional_rayleigh_distance(scenario) == approx(rule, rel=0.015)
    closed = xl.effective_rayleigh_distance(scenario, method="closed_form")
    assert closed / rule == approx(0.366871, abs=1e-6)
    dense = facing(theta, xl.ula(2501, spacing=0.001))
    assert xl.effective_rayleigh_distance(dense) == approx(closed, rel=0.005)


@pytest.mark.parametrize(("theta", "diameters"), [(90, 8.972), (0, 1)])
def test_uniform_power_distance_of_lu_and_zeng(theta, diameters):
    found = xl.uniform_power_distance(facing(theta, path_loss_exponent=2), 1 / 0.8)
    assert found / 2.5 == approx(diameters, abs=5e-4)


@pytest.mark.parametrize(
    "find",
    [
        xl.rayleigh_distance,
        xl.directional_rayleigh_distance,
        xl.effective_rayleigh_distance,
        xl.uniform_power_distance,
        xl.bjornson_distance,
    ],
)
def test_one_antenna_has_no_near_field_and_a_number_is_no_scenario(find):
    assert find(facing(20, xl.ula(1))) == 0
    with pytest.raises(TypeError, match="Scenario"):
        find(2.5)


def test_refusals():
    with pytest.raises(ValueError, match="threshold must be greater than 1"):
        xl.uniform_power_distance(facing(0), 0.8)
    with pytest.raises(ValueError, match="gain"):
        xl.effective_rayleigh_distance(facing(0), 95)
    with pytest.raises(ValueError, match="linear array"):
        xl.effective_rayleigh_distance(facing(0, xl.upa(4, 4)), method="closed_form")
