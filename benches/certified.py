#!/usr/bin/env python3
"""The time of `--certify`, and how close the certified lower end comes without it.

Exits with 1 if a run does not converge.
"""

import math
import random
import sys

import harness
from cases import Case, Cases
from harness import SCRATCH, Rainbow, duration, figure

# The relative error that is certified, or None for an ordinary estimate.
CASES = {
    "half-100": 0.05,
    "half-300": 0.05,
    "round-robin-100": 0.05,
    "graceful-100": 0.05,
    "regular-16": 0.1,
    "round-robin-20": 0.1,
    "regular-200": None,
    "sparse-200": None,
    "board-20": None,
}


def half_ones(name: str) -> Case:
    """A random 0/1 matrix of density 1/2."""
    rng, order, path = random.Random(1), int(name.rpartition("-")[2]), SCRATCH / f"{name}.csv"
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(",".join(rng.choices("01", k=order)) + "\n" for _ in range(order)))
    return Case(name, "half", "permanent", path, None)


def main() -> int:
    options = harness.parser(__doc__).parse_args()
    rainbow, faults = Rainbow(options.binary), []
    harness.print_machine()
    harness.print_header("Case", "Certified to", "Time", "Lower end", "Upper bound / estimate")
    for name in filter(options.only.search, CASES):
        case = half_ones(name) if name.startswith("half") else Cases(rainbow).graph(name)
        error = CASES[name]
        flags = ["--certify", "--rel-error", error] if error else []
        run = rainbow.run(*case.arguments, "--method=estimate", "--seed=1", *flags)
        report = run.report
        ratio = math.exp(report["bounds"]["ln_high"] - report["ln"])
        harness.print_row(
            *(name, f"±{error:.0%}" if error else "", duration(run.seconds)),
            f"{math.expm1(report['certified']['ln_low'] - report['ln']):.1%}",
            figure(ratio) if ratio < 1e4 else f"{ratio:.0e}".replace("+", ""),
        )
        faults += [] if report["converged"] else [f"{name} did not converge"]
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
