#!/usr/bin/env python3
"""The time of `guided` to ±5%, beside that of another build. The two take turns, seed by seed."""

import sys
from pathlib import Path
from statistics import fmean, geometric_mean

import harness
from cases import Cases
from harness import Rainbow, duration, figure

CASES = [
    *("regular-800", "grid-14", "round-robin-300", "graceful-300"),
    *("rooted-grid-13", "rooted-random-1000", "sparse-700", "board-36"),
]


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("other", type=Path, help="the other build's binary")
    parser.add_argument("--seeds", type=harness.positive, default=5, help="default: 5")
    options = parser.parse_args()
    names = list(filter(options.only.search, CASES))
    if not names:
        parser.error("--only matches no case")
    harness.require("numpy")
    builds = [Rainbow(options.binary), Rainbow(options.other)]

    harness.print_machine()
    harness.print_header("Case", "This build", "The other", "Ratio")
    ratios, faults = [], []
    for name in names:
        case = Cases(builds[0]).graph(name)
        pairs = [
            [build.run(*case.arguments, "--method=guided", "--seed", seed) for build in builds]
            for seed in range(1, options.seeds + 1)
        ]
        if not all(run.report["converged"] for pair in pairs for run in pair):
            faults.append(f"{name}: a run did not converge")
        ours, theirs = (fmean(pair[side].seconds for pair in pairs) for side in (0, 1))
        ratios.append(theirs / ours)
        harness.print_row(name, duration(ours), duration(theirs), figure(ratios[-1]))
    harness.print_row("geometric mean", "", "", figure(geometric_mean(ratios)))
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
