r"""The permanent of :math:`[I, A]` when :math:`A` has two kinds of row, :math:`N` of each.

With :math:`a_c` and :math:`b_c` the two values in column :math:`c`, it is a weighted sum of the
coefficients of :math:`\prod_c (1 + a_c x + b_c y)`. A *table* holds the coefficients of
:math:`x^i y^j` up to :math:`i, j = N`, flattened, so that reversing it turns :math:`(i, j)` into
:math:`(N - i, N - j)`. The V ports and the H ports are multiplied out side by side, as two *lanes*
on the last axis, and each lane's product is folded into the other's weights.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ._checks import Floats

_MONOMIALS = {1: ((1, 0), (0, 1)), 2: ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))}
_BLOCK = 4000  # ports in one sweep, whose rows then stay in the cache
_SMALLEST = 1e-200  # a scaled sum above this has lost nothing that matters to underflow


class _Arithmetic(NamedTuple):
    add: np.ufunc
    multiply: np.ufunc
    zero: float
    one: float
    dot: Callable[[Floats, Floats], Floats]  # over the first two axes


_PLAIN = _Arithmetic(np.add, np.multiply, 0, 1, functools.partial(np.einsum, "ij...,ij...->..."))
_LOGARITHMS = _Arithmetic(
    np.logaddexp, np.add, -np.inf, 0, lambda x, y: np.logaddexp.reduce(x + y, axis=(0, 1))
)


def log_permanent(columns: Floats, n: int, order: int = 0) -> tuple[float, Floats]:
    """The permanent's natural logarithm, and each column's partial sums over the permanent.

    ``columns`` has shape (2, M, 2): a and b, antennas, and lanes. A lone lane stands for V ports
    whose H twins have the same power. A partial sum is the permanent with the column's factor
    replaced by a monomial. ``order`` 1 gives those of x and y, which are the logarithm's
    derivatives by a and b; 2 adds those of x², xy and y².
    """
    _, antennas, lanes = columns.shape
    top = min(2 * antennas + 1, 2 * n)
    log_weights, shortfalls = _weights(n, top)
    scale = max(float(columns.sum()) * 2 / lanes, 1.0)
    shift = top * math.log(scale)
    weights = np.exp(log_weights - shortfalls * math.log(scale))
    rest, partials = _weighted_sum(columns / scale, weights, order, _PLAIN)
    total = rest + math.exp(-shift)
    if total > _SMALLEST:
        partials /= total * scale
        partials[2:] /= scale
        return math.log(total) + shift if shift else math.log1p(rest), partials
    # A few columns dwarf the rest, so that no one scale suits every degree.
    with np.errstate(divide="ignore"):
        logs = np.log(columns)
    rest, partials = _weighted_sum(logs, log_weights, order, _LOGARITHMS)
    value = float(np.logaddexp(0, rest))
    return value, np.exp(partials - value)


@functools.cache
def _weights(n: int, top: int) -> tuple[Floats, Floats]:
    """Logarithms of the ways to choose rows for each coefficient, and ``top`` less its degree.

    The constant term is left out, so that a bound near 0 keeps its digits. The arrays reach
    degree ``2n`` on each axis, to cover the product of two tables.
    """
    ways = np.full(2 * n + 1, -np.inf)
    ways[: n + 1] = [math.log(math.perm(n, i)) for i in range(n + 1)]
    degrees = np.add.outer(np.arange(ways.size), np.arange(ways.size))
    wanted = (degrees > 0) & (degrees <= top)
    return np.where(wanted, np.add.outer(ways, ways), -np.inf), (top - degrees).astype(float)


def _weighted_sum(
    columns: Floats, weights: Floats, order: int, arithmetic: _Arithmetic
) -> tuple[float, Floats]:
    _, antennas, lanes = columns.shape
    side, width = len(weights) // 2 + 1, _BLOCK // lanes
    blocks = [slice(first, first + width) for first in range(0, antennas, width)]
    starts = [np.full((side * side, lanes), arithmetic.zero, float)]
    starts[0][0] = arithmetic.one
    for block in blocks:
        before = _sweep(columns[:, block], starts[-1], side, arithmetic)
        starts.append(before[:, -1].copy())
    product = starts.pop().reshape(side, side, lanes)
    other = product[:, :, ::-1] if lanes == 2 else product.swapaxes(0, 1)
    # windows[i, j, k, l] is weights[i + k, j + l].
    windows = np.ndarray((side,) * 4 + (1,), float, weights, strides=(*weights.strides * 2, 0))
    weights = arithmetic.dot(windows, other[:, :, None, None])
    total = float(arithmetic.dot(product, weights)[0])
    if not order:
        return total, np.empty(0)
    partials = np.empty((len(_MONOMIALS[order]), antennas, lanes))
    end = weights.reshape(-1, lanes)[::-1].copy()
    for block, start in zip(reversed(blocks), reversed(starts), strict=True):
        if block is not blocks[-1]:  # sweeping again is quicker than having kept the tables
            before = _sweep(columns[:, block], start, side, arithmetic)
        # The same recursion, run backwards from the weights, values each way to finish.
        after = _sweep(columns[:, block], end, side, arithmetic, backwards=True)
        end = after[:, 0]
        head = before[:, :-1].reshape(side, side, -1, lanes)
        tail = after[::-1, 1:].reshape(side, side, -1, lanes)
        for row, (i, j) in enumerate(_MONOMIALS[order]):
            partials[row, block] = arithmetic.dot(head[: side - i, : side - j], tail[i:, j:])
    return total, partials


def _sweep(
    columns: Floats, start: Floats, side: int, arithmetic: _Arithmetic, backwards: bool = False
) -> Floats:
    """The table at each gap between the columns and at both ends, from ``start`` at one end."""
    add, multiply, accumulate = arithmetic.add, arithmetic.multiply, arithmetic.add.accumulate
    a, b = columns[0], columns[1]
    table = np.empty((side * side, len(a) + 1, a.shape[1]))
    table[0] = start[0]
    terms = np.empty(table.shape[1:])
    sources, new = (table[:, 1:], terms[:-1]) if backwards else (table[:, :-1], terms[1:])
    sums, direction = table, slice(None, None, -1 if backwards else 1)
    if arithmetic is _PLAIN:
        # A running sum waits on each addition, so two lanes as one complex number cost no more.
        kind = complex if a.shape[1] == 2 else float
        sums, terms, start = (array.view(kind)[..., 0] for array in (table, terms, start))
    sums, terms = sums[:, direction], terms[direction]
    for entry in range(1, side * side):
        if entry < side:
            multiply(b, sources[entry - 1], new)
        else:
            multiply(a, sources[entry - side], new)
            if entry % side:
                add(new, multiply(b, sources[entry - 1]), new)
        terms[0] = start[entry]
        accumulate(terms, 0, None, sums[entry])
    return table
