"""Measure every target side by side, and rewrite the figures of the book's performance page."""

import argparse
import os
from pathlib import Path

_THREADS = ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM", "NUMBA_NUM")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tasks.py bench", description=__doc__)
    default = Path(__file__).with_name("results.md")
    parser.add_argument("--out", type=Path, default=default, help="write the results elsewhere")
    out = parser.parse_args().out
    if not out.parent.is_dir() or out.is_dir():
        parser.error(f"--out must name a file in a folder that exists, not {out}")
    # Every contender gets one thread. The libraries read this once, when they are imported.
    os.environ.update({f"{name}_THREADS": "1" for name in _THREADS})
    from . import montecarlo, optimiser, permanents, report, sliders

    sections = []
    for measure in (
        optimiser.against_other_methods,
        optimiser.on_long_arrays,
        permanents.against_peers,
        montecarlo.against_plain_mean,
        sliders.against_a_line,
    ):
        sections.append(measure())
        for row in sections[-1].rows:
            verdict = "MISSED: " if row.met is False else ""
            print(f"{verdict}{row.work}, against {row.against}: {row.result}", flush=True)
    out.write_text(report.render(sections), encoding="utf-8", newline="\n")
    print(f"Wrote {out}")


if __name__ == "__main__":
    main()
