"""Links that the tests of the numerical engine share."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import xlmimo as xl


class Reference(NamedTuple):
    """Values with equal power and at the optimum under a cap of 4/(2M), for Nakagami m = 5."""

    link: xl.Link
    bounds: tuple
    capacities: tuple
    stderr: float

    @property
    def cap(self):
        return 2 / self.link.n_antennas


def link(antennas, axis, user, xpd_exponent, n_user):
    array = xl.ula(antennas, axis=axis)
    return xl.Scenario(array=array, user=user, xpd_exponent=xpd_exponent, n_user=n_user).link()


# Computed from the paper's definitions without this package.
REFERENCES = [
    Reference(
        link(8, "x", (30, 0, 0), 0.8, 2), (46.0027120995, 46.0060195), (45.904, 45.906), 0.003
    ),
    Reference(
        link(80, "x", (30, 0, 0), 0.8, 2), (46.4503900201, 47.44272093), (46.443, 47.413), 0.001
    ),
    Reference(
        link(80, "x", (30, 0, 0), 0.8, 4), (92.7502877385, 94.33916853), (92.735, 94.284), 0.002
    ),
    Reference(
        link(60, "y", (0, 30, 0), 0.8, 2), (46.4004392276, 47.09233084), (46.39, 47.053), 0.002
    ),
    Reference(
        link(70, "x", (10, 0, 0), 1.0, 2), (72.3062442279, 74.87445251), (72.296, 74.838), 0.002
    ),
    Reference(
        link(70, "x", (70.725, 0, 0), 1.0, 2), (26.6330235765, 26.93955455), (26.624, 26.909), 0.001
    ),
]
PAPER = REFERENCES[1].link


def awkward_link(seed, most=300):
    """Equal, nearly equal, widely spread and zero gains, with any XPD, at any SNR."""
    rng = np.random.default_rng(seed)
    size = round(most ** rng.random())
    gains = xl.from_db(-rng.uniform(0, rng.choice([0, 1e-6, 0.01, 1, 10, 60, 200]), size))
    if rng.random() < 0.2:
        gains[rng.integers(size)] *= 10 ** rng.uniform(0, 8)
    if rng.random() < 0.2:
        gains[rng.random(size) < rng.random()] = 0
    xpds = [np.full(size, value) for value in (0, 1, 1e300)]
    xpds += [10 ** rng.uniform(-3, 3, size), rng.choice([0, 1, 1e30], size)]
    snr = 10 ** (rng.uniform(-4, 12) if rng.random() < 0.85 else rng.uniform(-30, 60))
    return xl.Link(gains, xpds[rng.integers(5)], int(rng.choice([1, 1, 2, 2, 3, 4, 8, 16])), snr)


def random_power(link, seed):
    """Unequal shares that add up to 1, about a fifth of them zero."""
    rng = np.random.default_rng(seed)
    power = rng.random(2 * link.n_antennas) * (rng.random(2 * link.n_antennas) > 0.2)
    power[rng.integers(power.size)] = 1
    return power / power.sum()


seeds = st.integers(0, 2**32)
