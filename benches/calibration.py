#!/usr/bin/env python3
"""How often `--method estimate` converges, and how often its 95% interval covers the exact count.

Over 200 seeds, 95% of the runs must converge, and the intervals must cover in 93.5% of all runs
and in 89% on each case, and no converged run may be 15% off, which is six standard errors;
otherwise the exit code is 1. With fewer runs the allowance for chance grows as the standard error
does.
"""

import math
import sys
from dataclasses import dataclass
from statistics import fmean, stdev

import harness
from cases import Cases
from harness import Rainbow, Report

CASES = {
    "round-robin-20": "dense",
    "graceful-23": "dense",
    "regular-24": "sparse",
    "rooted-random-100": "sparse",
    "sparse-50": "sparse",
    "cube-6": "sparse",
    "grid-6x6": "lattice",
    "local-10x10": "lattice",
    "rooted-grid-7x7": "lattice",
    "board-14x14": "lattice",
    "triangles-60": "odd cycles",
    "small-world-120": "irregular",
    "tube-30x6": "weighted",
    "bricks-16x12": "weighted, irregular",
    "braced-12x10": "weighted, odd cycles",
    "band-100": "weighted, irregular",
    "hubs-80": "weighted, irregular",
    "towns-100": "weighted, irregular",
    "zipf-20": "weighted, irregular",
}
FULL_SEEDS = 200
CONFIDENCE = 0.95
LEAST_CONVERGED = 0.95
LEAST_COVERAGE_OVERALL = 0.935
LEAST_COVERAGE_OF_A_CASE = 0.89
MOST_ERROR = 0.15
EXACT_COUNT_SECONDS = 300


@dataclass(frozen=True)
class Trial:
    converged: bool
    covers: bool
    ratio: float
    seconds: float


def judge(report: Report, ln_count: float) -> Trial:
    interval = report["interval"]
    covers = (
        interval is not None
        and (interval["ln_low"] is None or interval["ln_low"] <= ln_count)
        and ln_count <= interval["ln_high"]
    )
    ratio = 0.0 if report["ln"] is None else math.exp(report["ln"] - ln_count)
    return Trial(report["converged"], covers, ratio, report["seconds"])


def coverage(trials: list[Trial]) -> float:
    """A run that has not converged vouches for no interval, so it counts as a miss."""
    return fmean(trial.converged and trial.covers for trial in trials)


def worst_error(trials: list[Trial]) -> float:
    return max((abs(trial.ratio - 1) for trial in trials if trial.converged), default=0)


def coverage_faults(name: str, trials: list[Trial], least: float, full_runs: int) -> list[str]:
    least = CONFIDENCE - (CONFIDENCE - least) * math.sqrt(max(1, full_runs / len(trials)))
    found = coverage(trials)
    is_enough = round(found - least, 9) >= 0
    return [] if is_enough else [f"{name}: coverage is {found:.1%}, below {least:.1%}"]


def print_summary(name: str, sort: str, trials: list[Trial]) -> None:
    errors = [trial.ratio - 1 for trial in trials]
    standard_error = stdev(errors) / math.sqrt(len(errors)) if len(errors) > 1 else math.nan
    harness.print_row(
        *(name, sort, len(trials)),
        f"{fmean(trial.converged for trial in trials):.1%}",
        f"{coverage(trials):.1%}",
        f"{fmean(errors):+.2%} ± {standard_error:.2%}",
        f"{worst_error(trials):.1%}",
        harness.duration(fmean(trial.seconds for trial in trials)),
    )


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--seeds", type=harness.positive, default=FULL_SEEDS, help="default: 200")
    options = parser.parse_args()
    names = list(filter(options.only.search, CASES))
    if not names:
        parser.error("--only matches no case")
    harness.require("numpy")
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow)

    harness.print_machine()
    harness.print_header(
        "Case", "Sort", "Runs", "Converged", "Coverage", "Bias ± s.e.", "Worst error", "Time"
    )
    everything: list[Trial] = []
    faults = []
    for name in names:
        case = cases.graph(name)
        answer = cases.answer_or_exact_count(case, EXACT_COUNT_SECONDS)
        if answer is None:
            raise SystemExit(f"{name} has no exact count")
        runs = (
            rainbow.run(*case.arguments, "--method=estimate", "--seed", seed)
            for seed in range(1, options.seeds + 1)
        )
        trials = [judge(run.report, answer.ln) for run in runs]
        print_summary(name, CASES[name], trials)
        faults += coverage_faults(name, trials, LEAST_COVERAGE_OF_A_CASE, FULL_SEEDS)
        everything += trials
    print_summary("all", "", everything)
    faults += coverage_faults("all", everything, LEAST_COVERAGE_OVERALL, FULL_SEEDS * len(CASES))
    if (converged := fmean(trial.converged for trial in everything)) < LEAST_CONVERGED:
        faults.append(f"all: {converged:.1%} converged, below {LEAST_CONVERGED:.0%}")
    if worst_error(everything) > MOST_ERROR:
        faults.append(f"all: a converged run is {worst_error(everything):.1%} off")
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
