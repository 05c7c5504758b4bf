"""The allocation problem: its objective, its feasible set and its certificate."""

import math
from typing import NamedTuple

import numpy as np

from . import _checks
from ._checks import Floats
from ._ports import port_gains
from ._product import log_permanent
from .link import Link


class Point(NamedTuple):
    """Feasible powers of the V ports, which the H ports repeat, and what is known there."""

    power: Floats
    bound: float
    gradient: Floats
    gap: float


class Problem:
    """Maximise the bound under a cap, with tied sub-arrays.

    The bound is concave and unchanged by swapping V and H, so some optimum treats them alike,
    and the variables are the M powers of one polarization, which add up to a half. Averaging
    the gradient over each sub-array keeps every step tied.
    """

    def __init__(self, link: Link, max_power: float | None, subarray_size: int) -> None:
        self._gains = port_gains(link)
        self.n_user, self.size = link.n_user, link.n_antennas
        cap = 1.0 if max_power is None else _checks.power_cap(max_power, 2 * self.size)
        self.cap = min(cap, 0.5)
        self.subarray_size = min(_checks.count("subarray_size", subarray_size), self.size)
        self.starts = np.arange(0, self.size, self.subarray_size)
        self.sizes = np.minimum(self.size - self.starts, self.subarray_size)
        self._needed = min(math.ceil(0.5 / self.cap), self.size)  # fewest ports that hold a half
        self.evaluations = 0

    def equal_power(self) -> Floats:
        return np.full(self.size, min(0.5 / self.size, self.cap))

    def objective(self, power: Floats) -> tuple[float, Floats]:
        """The bound, and its derivative by one port's power, averaged over each sub-array."""
        self.evaluations += 1
        columns = self._gains * np.concatenate([power, power])
        value, slopes = log_permanent(columns, self.n_user, slopes=True)
        slopes = slopes[:, : self.size] * self._gains[:, : self.size]
        gradient = (slopes[0] + slopes[1]) / math.log(2)
        if self.subarray_size > 1:
            gradient = np.repeat(np.add.reduceat(gradient, self.starts) / self.sizes, self.sizes)
        return value / math.log(2), gradient

    def evaluate(self, power: Floats) -> Point:
        """By concavity, no feasible point beats the best value of the tangent plane."""
        bound, gradient = self.objective(power)
        best = np.partition(gradient, -self._needed)[-self._needed :]
        highest = self.cap * (best - best[0]).sum() + 0.5 * best[0]
        return Point(power, bound, gradient, max(2 * float(highest - gradient @ power), 0.0))

    def fill(self, floors: Floats) -> Floats:
        """Water-filling, each depth at most the cap: the feasible point nearest to ``-floors``."""
        ordered = np.sort(floors)
        # The level lies within one cap of this floor. Measuring from it keeps every digit.
        datum = ordered[self._needed - 1]
        ordered = np.clip(ordered - datum, -self.cap, self.cap)
        knots = np.concatenate([ordered, ordered + self.cap])
        order = knots.argsort(kind="stable")
        knots = knots[order]
        rising = np.where(order[:-1] < self.size, 1.0, -1.0).cumsum()
        volume = np.concatenate([[0], (rising * np.diff(knots)).cumsum()])
        return np.clip(np.interp(0.5, volume, knots) - (floors - datum), 0, self.cap)
