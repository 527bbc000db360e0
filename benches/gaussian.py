#!/usr/bin/env python3
"""Samples per second of `--method gaussian` beside vectorized NumPy, on round-robin colorings.

NumPy gets its best batch size and one process for each thread, and only its sampling loop is timed;
rainbow is timed from start to exit.
Exits with 1 if the two do not draw from the same law.
"""

import math
import os
import sys

import harness
from cases import Case, Cases
from harness import Rainbow, Report, figure

CASES = ["round-robin-12", "round-robin-100"]
MOST_STANDARD_ERRORS = 4.5
# rainbow takes the median from a histogram with bins this wide.
MEDIAN_RESOLUTION = 1e-3
ENDLESS = 10**15


def run_numpy(case: Case, seconds: float, processes: int) -> Report:
    # A kernel pinned by the environment would slow NumPy, and so would threads on small matrices.
    env = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    env |= {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    script = harness.BENCHES / "numpy_gaussian.py"
    return harness.measure(sys.executable, script, case.path, seconds, processes, env=env).report


def medians_agree(ours: Report, theirs: Report) -> bool:
    """The means are too heavy-tailed to compare, but a median's standard error is known."""
    spread = math.sqrt(1 / ours["samples"] + 1 / theirs["samples"])
    standard_error = spread / (2 * theirs["density_at_median"])
    gap = abs(ours["ln_median"] - theirs["ln_median"])
    return bool(gap <= MOST_STANDARD_ERRORS * standard_error + MEDIAN_RESOLUTION)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="of each run (default: 3)")
    options = parser.parse_args()
    harness.require("numpy")
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow)

    harness.print_machine()
    harness.print_header(
        *("Case", "Threads", "rainbow, samples/s", "NumPy, samples/s", "Ratio"),
        "Ratio to one NumPy process",
        *("ln median: rainbow, NumPy", "ln mean: rainbow, NumPy"),
    )
    faults = []
    for name in filter(options.only.search, CASES):
        case = cases.graph(name)
        numpy_rates = {}
        for threads in sorted({1, harness.CORES}):
            run = rainbow.run(
                *(*case.arguments, "--method=gaussian", "--seed=1", "--threads", threads),
                *("--samples", ENDLESS, "--time-limit", options.seconds),
            )
            ours, theirs = run.report, run_numpy(case, options.seconds, threads)
            rate = ours["samples"] / run.seconds
            numpy_rates[threads] = theirs["rate"]
            ratio, to_one = rate / theirs["rate"], rate / numpy_rates[1]
            harness.print_row(
                *(name, threads, figure(rate), figure(theirs["rate"]), f"{ratio:.1f}"),
                f"{to_one:.1f}",
                *(f"{ours[key]:.3f}, {theirs[key]:.3f}" for key in ("ln_median", "ln")),
            )
            if not medians_agree(ours, theirs):
                faults.append(f"{name}: the medians differ by more than chance allows")
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
