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

# The small cases have no target; they show where `gaussian` stops being enough.
TARGET_SECONDS = {
    "round-robin-12": None,
    "round-robin-20": None,
    "round-robin-100": 1.5,
    "graceful-12": None,
    "graceful-23": None,
    "graceful-100": 1.5,
    "regular-16": None,
    "regular-24": None,
    "regular-100": 1.5,
    "regular-200": 10,
    "regular-400": 120,
    "grid-6x6": None,
    "grid-10x10": 1.5,
    "grid-14x14": 10,
    "local-10x10": 1.5,
    "local-14x14": 10,
    "rooted-grid-10x10": 1.5,
    "rooted-grid-14x14": 10,
    "rooted-random-400": 1,
    "rooted-random-1000": 15,
    "sparse-200": 0.5,
    "sparse-1000": 30,
    "board-8x8": None,
    "board-20x20": 0.5,
    "board-40x40": 30,
}
STRETCH_TARGET_SECONDS = {"regular-1000": 600}
DEFAULT_TIME_LIMIT = 60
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


def describe_reference(answer: Answer | None) -> str:
    if answer is None:
        return "none"
    return f"estimate, s.e. {answer.standard_error:.1%}" if answer.standard_error else "exact"


def benchmark(
    rainbow: Rainbow, case: Case, answer: Answer | None, target: float | None, seeds: range
) -> error_plot.Point:
    def runs(*flags: object) -> list[Run]:
        return [rainbow.run(case.command, case.path, *flags, "--seed", seed) for seed in seeds]

    guided = runs("--method=estimate", "--time-limit", max(DEFAULT_TIME_LIMIT, 2 * (target or 0)))
    reports = [run.report for run in guided]
    seconds = median(run.seconds for run in guided)
    gaussian = runs("--method=gaussian", "--samples", ENDLESS, "--time-limit", seconds)

    variances = [r["relative_variance"] for r in reports if "relative_variance" in r]
    converged = sum(report["converged"] for report in reports)
    guided_error = median_error(guided, answer.ln if answer else None)
    gaussian_error = median_error(gaussian, answer.ln if answer else median(map(ln_of, guided)))
    is_on_target = target is not None and seconds <= target and converged == len(seeds)
    harness.print_row(
        case.name,
        figure(median(variances)) if variances else "",
        duration(seconds),
        harness.verdict(duration(target), is_on_target) if target else "",
        f"{converged}/{len(seeds)}",
        f"{max(run.megabytes for run in guided):.0f} MB",
        describe_error(guided_error),
        describe_error(gaussian_error) or "no value",
        describe_reference(answer),
    )
    vertices = reports[0]["input"]["vertices"]
    return error_plot.Point(case.family, vertices, guided_error, gaussian_error)


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=harness.positive, default=3, help="default: 3")
    parser.add_argument("--stretch", action="store_true", help="add regular-1000, which is slow")
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="OUT.svg",
        help="default: docs/images/error-by-size.svg, or none with --only",
    )
    options = parser.parse_args()
    harness.require("numpy", "matplotlib")
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow, options.cases)

    harness.print_machine()
    harness.print_header(
        *("Case", "Relative variance", "Time to ±5%", "Target", "Converged", "Peak memory"),
        *("Error", "Error of `gaussian`", "Reference"),
    )
    targets = {**TARGET_SECONDS, **(STRETCH_TARGET_SECONDS if options.stretch else {})}
    points = []
    for name in filter(options.only.search, targets):
        case = cases.graph(name)
        answer = cases.answer_or_exact_count(case, EXACT_COUNT_SECONDS)
        points.append(benchmark(rainbow, case, answer, targets[name], range(1, options.seeds + 1)))
    if points and (options.plot or not options.only.pattern):
        error_plot.save(points, options.plot or harness.ROOT / "docs/images/error-by-size.svg")
    return 0


if __name__ == "__main__":
    sys.exit(main())
