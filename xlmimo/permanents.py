"""The permanent of any matrix."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks

_MAX_STATES = 1 << 24
_MAX_OPERATIONS = 2e10


def permanent(matrix: ArrayLike) -> float | complex:
    r"""The permanent of a real or complex matrix of any shape (chapters 8 and 9).

    .. math:: \operatorname{Per}(\mathbf A) = \sum_{\xi} \prod_{x=1}^{X} a_{x, \xi_x}

    The sum runs over the ways :math:`\xi` to give each of the :math:`X` rows its own column.
    A tall matrix is transposed first, and an empty one has permanent 1.

    Examples
    --------
    >>> permanent([[1, 2, 3], [4, 5, 6]])
    58.0
    """
    entries = _wide_matrix(matrix)
    if not entries.size:
        return 1.0
    rows, counts = np.unique(entries, axis=0, return_counts=True)
    states = math.prod(int(count) + 1 for count in counts)
    if states > _MAX_STATES or states * rows.size > _MAX_OPERATIONS:
        raise ValueError(
            f"matrix of shape {entries.shape} is too large for its permanent to finish"
        )
    table = np.zeros(counts + 1, entries.dtype)
    table.flat[0] = 1
    for column in rows.T:
        old = table.copy()
        for axis, entry in enumerate(column):
            skip = (slice(None),) * axis
            table[(*skip, slice(1, None))] += entry * old[(*skip, slice(-1))]
    return table.flat[-1].item() * math.prod(map(math.factorial, counts))


def _wide_matrix(matrix: ArrayLike) -> NDArray[Any]:
    entries: NDArray[Any]
    if np.iscomplexobj(matrix):
        real, imag = (_checks.finite_array("matrix", part(matrix)) for part in (np.real, np.imag))
        entries = real + 1j * imag
    else:
        entries = _checks.finite_array("matrix", matrix)
    if entries.shape == (0,):
        entries = entries.reshape(0, 0)
    if entries.ndim != 2:
        raise ValueError(f"matrix must have rows and columns, not shape {entries.shape}")
    return entries.T if len(entries) > entries.shape[1] else entries
