#!/usr/bin/env python3
"""The guided estimator at the default accuracy, beside `gaussian` given the same time.

Times run from start to exit. Variance, time and errors are medians over the seeds, and memory is
the greatest peak. Where no count is known, `gaussian` is set against the guided estimate.
"""

import math
import sys
from pathlib import Path
from statistics import median

import harness
import plots
from cases import Answer, Case, Cases
from harness import Rainbow, Run, duration, figure

# The small cases show where `gaussian` stops being enough.
SIZES: dict[str, list[int] | list[str]] = {
    "round-robin": [20, 100, 500],
    "graceful": [23, 100, 500],
    "regular": [24, 100, 1000, 3000, 10000],
    "grid": [6, 14, 20, 30],
    "local": [10, 14, 20],
    "rooted-grid": [7, 13, 20],
    "rooted-random": [100, 1000, 3000],
    "small-world": [50, 200, 400],
    "sparse": [50, 200, 700, 2000],
    "board": [8, 20, 36, 60],
    "strip": ["20x6", "40x12", "150x6"],
    "tube": ["20x6", "80x6"],
}
TIME_LIMIT = 600
# Beyond this, `gaussian` is hundreds of orders of magnitude off.
MOST_GAUSSIAN_VERTICES = 1500
EXACT_COUNT_SECONDS = 10
ENDLESS = 10**15


def ln_of(run: Run) -> float:
    """Minus infinity for a run that ended with no positive sample."""
    ln = None if run.code == 3 else run.report["ln"]
    return -math.inf if ln is None else float(ln)


def median_error(runs: list[Run], ln_count: float | None) -> float | None:
    if ln_count is None:
        return None
    error = median(abs(ln_of(run) - ln_count) for run in runs)
    return error if math.isfinite(error) else None


def describe_error(ln_error: float | None) -> str:
    if ln_error is None:
        return ""
    if ln_error < math.log(2):
        return f"{figure(100 * math.expm1(ln_error))}%"
    if ln_error < math.log(1e4):
        return f"factor {figure(math.exp(ln_error))}"
    return f"factor 1e{ln_error / math.log(10):.0f}"


def benchmark(rainbow: Rainbow, case: Case, answer: Answer | None, seeds: range) -> plots.Point:
    def runs(*flags: object) -> list[Run]:
        return [rainbow.run(*case.arguments, *flags, "--seed", seed) for seed in seeds]

    guided = runs("--method=estimate", "--time-limit", TIME_LIMIT)
    reports = [run.report for run in guided]
    seconds = median(run.seconds for run in guided)
    vertices = reports[0]["input"]["vertices"]

    variances = [r["relative_variance"] for r in reports if "relative_variance" in r]
    is_converged = all(report["converged"] for report in reports)
    guided_error = median_error(guided, answer.ln if answer else None)
    gaussian_error = None
    if vertices <= MOST_GAUSSIAN_VERTICES:
        gaussian = runs("--method=gaussian", "--samples", ENDLESS, "--time-limit", seconds)
        gaussian_error = median_error(gaussian, answer.ln if answer else median(map(ln_of, guided)))
    harness.print_row(
        case.name,
        figure(median(variances)) if variances else "",
        duration(seconds) + ("" if is_converged else ", not converged"),
        f"{max(run.megabytes for run in guided):.0f} MB",
        describe_error(guided_error),
        describe_error(gaussian_error),
    )
    return plots.Point(case.family, vertices, seconds, guided_error, gaussian_error)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=harness.positive, default=3, help="default: 3")
    parser.add_argument(
        "--plots", type=Path, metavar="FOLDER", help="default: docs/images, or none with --only"
    )
    options = parser.parse_args()
    harness.require("numpy", "matplotlib")
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow)

    harness.print_machine()
    harness.print_header(
        *("Case", "Relative variance", "Time to ±5%", "Peak memory"),
        *("Error", "Error of `gaussian`"),
    )
    names = [f"{family}-{size}" for family, sizes in SIZES.items() for size in sizes]
    points = []
    for name in filter(options.only.search, names):
        case = cases.graph(name)
        answer = cases.answer_or_exact_count(case, EXACT_COUNT_SECONDS)
        points.append(benchmark(rainbow, case, answer, range(1, options.seeds + 1)))
    if points and (options.plots or not options.only.pattern):
        plots.save(points, options.plots or harness.ROOT / "docs/images")
    return 0


if __name__ == "__main__":
    sys.exit(main())
