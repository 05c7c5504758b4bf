r"""The permanent of :math:`[I, A]` when :math:`A` has two kinds of row, :math:`N` of each.

With :math:`a_c` and :math:`b_c` the two values in column :math:`c`, it is a weighted sum of the
coefficients of :math:`\prod_c (1 + a_c x + b_c y)`. A *table* holds the coefficients of
:math:`x^i y^j` up to :math:`i, j = N`, flattened, so that reversing it turns :math:`(i, j)` into
:math:`(N - i, N - j)`.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from ._checks import Floats

_BLOCK = 1 << 16  # table entries in one sweep, which then stays in the cache
_SMALLEST = 1e-200  # a scaled sum above this has lost nothing that matters to underflow


class _Arithmetic(NamedTuple):
    add: np.ufunc
    multiply: np.ufunc
    zero: float
    one: float


_PLAIN = _Arithmetic(np.add, np.multiply, 0.0, 1.0)
_LOGARITHMS = _Arithmetic(np.logaddexp, np.add, -np.inf, 0.0)


def log_permanent(columns: Floats, n: int, *, slopes: bool = False) -> tuple[float, Floats]:
    """The permanent's natural logarithm, and on request its derivative by each of ``columns``.

    ``columns`` has the rows ``a`` and ``b``.
    """
    scale = max(float(columns.sum()), 1.0)
    log_weights, degrees = _weights(n, min(columns.shape[1], 2 * n))
    shift = min(columns.shape[1], 2 * n) * math.log(scale)
    weights = np.exp(log_weights + degrees * math.log(scale) - shift)
    rest, partials = _weighted_sum(columns / scale, weights, n, slopes, _PLAIN)
    total = rest + math.exp(-shift)
    if total > _SMALLEST:
        value = math.log(total) + shift if shift else math.log1p(rest)
        return value, partials / (total * scale)
    # A few columns dwarf the rest, so that no one scale suits every degree.
    with np.errstate(divide="ignore"):
        rest, partials = _weighted_sum(np.log(columns), log_weights, n, slopes, _LOGARITHMS)
    value = float(np.logaddexp(0, rest))
    return value, np.exp(partials - value)


@functools.cache
def _weights(n: int, top: int) -> tuple[Floats, Floats]:
    """Logarithms of the ways to choose rows for each coefficient, and its degree.

    The constant term is left out, so that a bound near 0 keeps its digits.
    """
    ways = np.log([float(math.perm(n, i)) for i in range(n + 1)])
    degrees = np.add.outer(np.arange(n + 1.0), np.arange(n + 1.0)).ravel()
    wanted = (degrees > 0) & (degrees <= top)
    return np.where(wanted, np.add.outer(ways, ways).ravel(), -np.inf), degrees


def _weighted_sum(
    columns: Floats, weights: Floats, n: int, slopes: bool, arithmetic: _Arithmetic
) -> tuple[float, Floats]:
    add, multiply, zero, one = arithmetic
    width = max(_BLOCK // weights.size, 1024)
    blocks = [slice(first, first + width) for first in range(0, columns.shape[1], width)]
    starts = [np.full(weights.size, zero)]
    starts[0][0] = one
    for block in blocks:
        before = _sweep(columns[:, block], starts[-1], n, arithmetic)
        starts.append(before[:, -1].copy())
    total = float(add.reduce(multiply(starts.pop(), weights)))
    if not slopes:
        return total, np.empty((2, 0))
    partials = np.empty_like(columns)
    end = weights[::-1]
    for block in reversed(blocks):
        start = starts.pop()
        if block is not blocks[-1]:
            before = _sweep(columns[:, block], start, n, arithmetic)
        # The same recursion, run backwards from the weights, values each way to finish.
        after = _sweep(columns[:, block][:, ::-1], end, n, arithmetic)
        end = after[:, -1]
        head = before[:, :-1].reshape(n + 1, n + 1, -1)
        tail = after[::-1, -2::-1].reshape(n + 1, n + 1, -1)
        add.reduce(multiply(head[:-1], tail[1:]), axis=(0, 1), out=partials[0, block])
        add.reduce(multiply(head[:, :-1], tail[:, 1:]), axis=(0, 1), out=partials[1, block])
    return total, partials


def _sweep(columns: Floats, start: Floats, n: int, arithmetic: _Arithmetic) -> Floats:
    """The table before each column and after the last."""
    add, multiply, zero, _ = arithmetic
    a, b = columns
    table = np.full((start.size, a.size + 1), zero)
    table[:, 0] = start
    table[0] = start[0]
    for entries, (to_a, from_a), (to_b, from_b) in _diagonals(n):
        multiply(a, table[from_a, :-1], out=table[to_a, 1:])
        target = table[to_b, 1:]
        add(target, multiply(b, table[from_b, :-1]), out=target)
        add.accumulate(table[entries], axis=1, out=table[entries])
    return table


@functools.cache
def _diagonals(n: int) -> list[tuple[slice, tuple[slice, slice], tuple[slice, slice]]]:
    """For each degree, its entries, and those that a factor ``a`` or ``b`` leads to and from."""

    def entries(degree: int, low: int, high: int) -> slice:
        return slice(low * n + degree, high * n + degree + 1, n)

    plan = []
    for k in range(1, 2 * n + 1):
        low, high = max(k - n, 0), min(k, n)
        by_a = entries(k, max(low, 1), high), entries(k - 1, max(low, 1) - 1, high - 1)
        by_b = entries(k, low, min(high, k - 1)), entries(k - 1, low, min(high, k - 1))
        plan.append((entries(k, low, high), by_a, by_b))
    return plan
