import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

import xlmimo as xl


def mean_over_rays(function, azimuth, spread, width):
    def integral(f):
        def weighted(u):
            return (f(azimuth + u) + f(azimuth - u)) * np.exp(-np.sqrt(2) * u / spread)

        return quad(weighted, 0, min(width / 2, 30 * spread), epsabs=0, epsrel=1e-10)[0]

    return integral(function) / integral(lambda _: 1)


@given(
    st.lists(
        st.tuples(st.floats(-3, 3), st.floats(0.005, 2), st.floats(0.05, 2 * np.pi)),
        min_size=1,
        max_size=4,
    )
)
def test_angle_ratio_matches_quadrature_for_unequal_clusters(clusters):
    co = sum(mean_over_rays(lambda a: np.sin(a) ** 2, *cluster) for cluster in clusters)
    cross = sum(mean_over_rays(lambda a: np.cos(a) ** 2, *cluster) for cluster in clusters)
    assert xl.angle_ratio(*zip(*clusters, strict=True)) == approx(co / cross, rel=1e-7)


def test_a_very_narrow_cluster_is_one_ray():
    assert xl.angle_ratio([1.0], 1e-6, np.pi) == approx(np.tan(1) ** 2)


@given(st.floats(1e-3, 1e9))
def test_leakage_inverts_to_xpd(xpd):
    assert (1 - xl.leakage(xpd)) / xl.leakage(xpd) == approx(xpd)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (xl.leakage, [-3], "look like dB"),
        (xl.distance_factor, [0, 3, 0.8], "distance"),
        (xl.cluster_contrast, [0.6, 180], "radians"),
        (xl.cluster_contrast, [0, 3], "spread"),
        (xl.angle_ratio, [[0.1, 0.2], [0.6] * 3, 3], "each of the 2 clusters"),
        (xl.angle_ratio, [[], 0.6, 3], "empty"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
