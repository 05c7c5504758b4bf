"""How the chapters check themselves and tabulate results."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .figures import _display

__all__ = ["agree", "quoted", "table"]


def agree(
    label: str, value: ArrayLike, reference: ArrayLike, *, rtol: float = 1e-9, atol: float = 0
) -> None:
    """Assert that two routes give the same numbers, and print the largest error.

    The error is relative, unless ``atol`` gives an absolute tolerance. NaN never agrees.

    Examples
    --------
    >>> agree("pi", 22 / 7, np.pi, rtol=1e-3)
    pi: relative error 4.0e-04 (limit 0.001)
    """
    found, expected = np.asarray(value, dtype=complex), np.asarray(reference, dtype=complex)
    if found.size == 0 or (found.shape != expected.shape and expected.ndim):
        raise AssertionError(f"{label}: cannot compare shapes {found.shape} and {expected.shape}")
    errors = np.abs(found - expected)
    if not atol:
        with np.errstate(divide="ignore", invalid="ignore"):
            errors = np.where(errors == 0, 0, errors / np.abs(expected))
    kind, limit = ("error", atol) if atol else ("relative error", rtol)
    report = f"{label}: {kind} {errors.max():.1e} (limit {limit:.2g})"
    if not errors.max() <= limit:
        raise AssertionError(report)
    print(report)


def quoted(text: str, *values: float) -> None:
    """Assert that the values round to the numbers that the prose quotes, listed in ``text``.

    Examples
    --------
    >>> quoted("3.14 2.7", np.pi, np.e)
    """
    words = text.split()
    for word, value in zip(words, values, strict=True):
        if float(f"{value:.{len(word.partition('.')[2])}f}") != float(word):
            found = " ".join(f"{each:.6g}" for each in values)
            raise AssertionError(f"the text quotes {text}, but the values are {found}")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Show a table whose header is Markdown and whose entries are plain text.

    Floats get four significant digits; format them first for anything else.
    """

    def plain(entry: object) -> str:
        text = f"{entry:.4g}" if isinstance(entry, float) else " ".join(str(entry).split())
        return re.sub(r"([\\`*_\[\]<>|$&~{}])", r"\\\1", text)

    lines = [header, ["---"] * len(header), *([plain(entry) for entry in row] for row in rows)]
    text = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    _display({"text/markdown": text, "text/plain": text})
