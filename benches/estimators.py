#!/usr/bin/env python3
"""The guided estimator at the default accuracy, beside `gaussian` given the same time.

Times run from start to exit. Variance, time and errors are medians over the seeds, and memory is
the greatest peak. Where no count is known, `gaussian` is set against the guided estimate.
"""

import math
import sys
from pathlib import Path
from statistics import median

import error_plot
import harness
from cases import Answer, Case, Cases
from harness import Rainbow, Run, duration, figure

# The small cases show where `gaussian` stops being enough.
SIZES = {
    "round-robin": [12, 20, 100, 300],
    "graceful": [12, 23, 100, 300],
    "regular": [16, 24, 100, 400, 1000],
    "grid": [6, 10, 14],
    "rooted-grid": [10, 13],
    "rooted-random": [400, 1000],
    "sparse": [200, 700],
    "board": [8, 20, 36],
}
TIME_LIMIT = 180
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


def benchmark(
    rainbow: Rainbow, case: Case, answer: Answer | None, seeds: range
) -> error_plot.Point:
    def runs(*flags: object) -> list[Run]:
        return [rainbow.run(case.command, case.path, *flags, "--seed", seed) for seed in seeds]

    guided = runs("--method=estimate", "--time-limit", TIME_LIMIT)
    reports = [run.report for run in guided]
    seconds = median(run.seconds for run in guided)
    gaussian = runs("--method=gaussian", "--samples", ENDLESS, "--time-limit", seconds)

    variances = [r["relative_variance"] for r in reports if "relative_variance" in r]
    converged = sum(report["converged"] for report in reports)
    guided_error = median_error(guided, answer.ln if answer else None)
    gaussian_error = median_error(gaussian, answer.ln if answer else median(map(ln_of, guided)))
    harness.print_row(
        case.name,
        figure(median(variances)) if variances else "",
        duration(seconds),
        f"{converged}/{len(seeds)}",
        f"{max(run.megabytes for run in guided):.0f} MB",
        describe_error(guided_error),
        describe_error(gaussian_error) or "no value",
    )
    vertices = reports[0]["input"]["vertices"]
    return error_plot.Point(case.family, vertices, guided_error, gaussian_error)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=harness.positive, default=3, help="default: 3")
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="OUT.svg",
        help="default: docs/images/error-by-size.svg, or none with --only",
    )
    options = parser.parse_args()
    harness.require("numpy", "matplotlib")
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow)

    harness.print_machine()
    harness.print_header(
        *("Case", "Relative variance", "Time to ±5%", "Converged", "Peak memory"),
        *("Error", "Error of `gaussian`"),
    )
    names = [f"{family}-{size}" for family, sizes in SIZES.items() for size in sizes]
    points = []
    for name in filter(options.only.search, names):
        case = cases.graph(name)
        answer = cases.answer_or_exact_count(case, EXACT_COUNT_SECONDS)
        points.append(benchmark(rainbow, case, answer, range(1, options.seeds + 1)))
    if points and (options.plot or not options.only.pattern):
        error_plot.save(points, options.plot or harness.ROOT / "docs/images/error-by-size.svg")
    return 0


if __name__ == "__main__":
    sys.exit(main())
