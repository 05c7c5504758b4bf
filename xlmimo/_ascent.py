"""The certified method: water-filling steps of Barzilai-Borwein length."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ._checks import Floats
from ._problem import Point, Problem

_MEMORY = 8  # a step need only beat the worst of this many bounds
_ROUNDING = 1e-13
_SHORTEST, _LONGEST = 1e-6, 1e12


def ascend(problem: Problem) -> Iterator[Point]:
    """Feasible iterates from equal power, until no step helps.

    The permanent is linear in each power, so the reciprocal of a port's gradient is its power
    plus a floor that the other ports set. Stepping along minus that reciprocal, and projecting,
    is therefore close to Newton's method, however widely the gains are spread.
    """
    point = problem.evaluate(problem.equal_power())
    yield point
    recent = deque([point.bound], _MEMORY)
    height, length = _height(point), 2.0
    while True:
        target = problem.fill(length * height - point.power)
        move = target - point.power
        promise = 2 * (point.gradient @ move)
        least = min(recent) - _ROUNDING * abs(point.bound)
        trial, share = problem.evaluate(target), 1.0
        while trial.bound < least + 1e-4 * share * promise:
            share /= 4
            if share < 1e-16:
                return
            trial = problem.evaluate(np.clip(point.power + share * move, 0, problem.cap))
        yield trial
        point, previous, height = trial, height, _height(trial)
        recent.append(point.bound)
        curvature = move @ (height - previous)
        length = share * (move @ move) / curvature if curvature > 0 else _LONGEST
        length = min(max(length, _SHORTEST), _LONGEST)


def _height(point: Point) -> Floats:
    return 1 / np.maximum(point.gradient, 1e-100)
