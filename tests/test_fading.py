import numpy as np
import pytest
from scipy import stats

import xlmimo as xl
from tests.links import PAPER

LINK = xl.Link([1, 4, 2], [9, 0.5, 3], n_user=2)


@pytest.mark.parametrize("m", [0.5, 1, 5])
def test_amplitude_is_nakagami_and_phase_is_uniform(m):
    unit = (xl.sample_channels(LINK, 4000, m) / np.sqrt(LINK.mean_gain)).ravel()
    assert stats.kstest(np.abs(unit), stats.nakagami(m).cdf).pvalue > 1e-3
    assert stats.kstest(np.angle(unit), stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3
    assert abs(np.corrcoef(np.abs(unit), np.angle(unit))[0, 1]) < 4 / np.sqrt(unit.size)


def test_entries_are_uncorrelated_with_the_mean_gains():
    channels = xl.sample_channels(LINK, 20_000, nakagami_m=1)
    assert channels.shape == (20_000, 4, 6)
    unit = (channels / np.sqrt(LINK.mean_gain)).reshape(20_000, -1)
    np.testing.assert_allclose(unit.conj().T @ unit / 20_000, np.eye(24), atol=0.03)


def test_seed_fixes_the_draws_whatever_their_number():
    long = xl.sample_channels(PAPER, 250, seed=3)
    np.testing.assert_array_equal(xl.sample_channels(PAPER, 120, seed=3), long[:120])
    assert np.unique(long).size == long.size
    assert not np.isin(xl.sample_channels(PAPER, seed=4), long).any()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"samples": 0}, ValueError, "samples"),
        ({"samples": 1.5}, TypeError, "samples"),
        ({"samples": 10**9}, ValueError, "at most 78,125"),
        ({"nakagami_m": 0.4}, ValueError, "at least 0.5"),
        ({"nakagami_m": np.nan}, ValueError, "NaN"),
        ({"seed": -1}, ValueError, "seed"),
        ({"seed": None}, TypeError, "seed"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        xl.sample_channels(PAPER, **arguments)
