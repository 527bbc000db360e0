#!/usr/bin/env python3
"""Exact counts beside other libraries, and beside the planner's predictions.

rainbow is timed from start to exit; a peer only while it counts, with the fastest of its
algorithms or edge orders. Exits with 1 if an answer is wrong or two answers disagree.
"""

import random
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

import harness
import oracles
from cases import Case, Cases
from harness import Rainbow, Report, Run, duration, figure

ORDER = 28
SCALE = "0.37"
PERMANENTS = ["derangements-28", "random-real-28", "random-01-28"]
LEAST_CORRECT_DIGITS = 9
# The peers round, and their sums cancel.
LEAST_DIGITS_IN_COMMON = 4
TREES = ["regular-16", "round-robin-12", "local-10x10"]
PREDICTED = [
    *("regular-24", "regular-28", "round-robin-20", "graceful-23", "graceful-28", "graceful-31"),
    *("grid-6x6", "local-10x10", "cube-6"),
]
# Below this, starting and planning outweigh the work that is predicted.
LEAST_PREDICTABLE_SECONDS = 0.05
VARIANTS = {
    "exqalibur": ["glynn", "ryser"],
    "thewalrus": ["bbfg"],
    "graphillion": ["by-color", "greedy", "bfs"],
}
PEER_STARTUP_SECONDS = 5
SECONDS_OF_REPEATS = 3


@dataclass(frozen=True)
class PeerResult:
    name: str
    seconds: float
    megabytes: float
    value: Fraction | None
    failure: str = ""


def digits_in_common(value: Fraction, truth: Fraction) -> int:
    """The whole part of `-log10(relative error)`, up to 99."""
    return next((d for d in range(99) if abs(value - truth) * 10 ** (d + 1) > abs(truth)), 99)


def last_place(value: Decimal) -> Fraction:
    return Fraction(10) ** int(value.as_tuple().exponent)


def write_matrix(name: str) -> Path:
    source = random.Random(1)
    entries: dict[str, Callable[[int, int], object]] = {
        "derangements-28": lambda i, j: 0 if i == j else SCALE,
        "random-real-28": lambda i, j: source.random(),
        "random-01-28": lambda i, j: source.getrandbits(1),
    }
    rows = (" ".join(str(entries[name](i, j)) for j in range(ORDER)) for i in range(ORDER))
    path = harness.SCRATCH / f"{name}.txt"
    path.write_text("\n".join(rows) + "\n")
    return path


def matches_answer(report: Report, case: Case) -> bool:
    if case.answer is None:
        return True
    if case.answer.value is None:
        return bool(abs(report["ln"] - case.answer.ln) <= 1e-5)
    ours, known = Decimal(report["value"]), case.answer.value
    if report["kind"] == "exact":
        return ours == known
    return abs(Fraction(ours) - Fraction(known)) <= last_place(ours) + last_place(known)


class Benchmark:
    def __init__(self, rainbow: Rainbow, repeats: int, cap_seconds: float, cap_mb: int) -> None:
        self.rainbow = rainbow
        self.repeats = repeats
        self.cap_seconds = cap_seconds
        self.cap_mb = cap_mb
        self.faults: list[str] = []

    def fastest(self, attempt: Callable[[], Run], seconds: Callable[[Run], float]) -> Run:
        """Short runs are noisy, so those are repeated, for both sides alike."""
        runs = [attempt()]
        while runs[-1].code == 0 and len(runs) < self.repeats:
            if seconds(runs[0]) > SECONDS_OF_REPEATS:
                break
            runs.append(attempt())
        return runs[-1] if runs[-1].code != 0 else min(runs, key=seconds)

    def count(self, command: str, path: Path) -> Run:
        return self.fastest(
            lambda: self.rainbow.run(command, path, "--method=exact"), lambda run: run.seconds
        )

    def run_variant(self, peer: str, variant: str, path: Path, cap: float) -> PeerResult:
        job = (sys.executable, harness.BENCHES / "peer_job.py", peer, path, variant)
        run = self.fastest(
            lambda: harness.measure(*job, seconds=cap, megabytes=self.cap_mb),
            lambda run: run.report["seconds"],
        )
        name = f"{peer} {version(peer)}, {variant}"
        if run.code is None:
            return PeerResult(name, run.seconds, run.megabytes, None, "stopped")
        if run.code != 0 and any(sign in run.message for sign in ("bad_alloc", "MemoryError")):
            return PeerResult(name, run.seconds, run.megabytes, None, "out of memory")
        return PeerResult(name, run.report["seconds"], run.megabytes, Fraction(run.report["value"]))

    def run_peer(self, peer: str, path: Path) -> PeerResult:
        results, cap = [], self.cap_seconds
        for variant in VARIANTS[peer]:
            results.append(self.run_variant(peer, variant, path, cap))
            if results[-1].value is not None:
                cap = min(cap, results[-1].seconds + PEER_STARTUP_SECONDS)
        return min(results, key=lambda result: (result.value is None, result.seconds))

    def print_comparison(self, name: str, ours: Run, theirs: PeerResult, answers: str) -> None:
        ratio = theirs.seconds / ours.seconds
        harness.print_row(
            name,
            f"{duration(ours.seconds)}, {ours.megabytes:.0f} MB",
            theirs.name,
            f"{duration(theirs.seconds)}, {theirs.megabytes:,.0f} MB",
            ("over " if theirs.failure else "") + figure(ratio),
            theirs.failure or answers,
        )

    def compare_permanents(self, name: str, peers: list[str]) -> None:
        path = write_matrix(name)
        ours = self.count("permanent", path)
        shown = Decimal(ours.report["value"])
        truth, remark = Fraction(shown), f"{ours.report['kind']}; the peer agrees to"
        if name == "derangements-28":
            truth = oracles.derangements(ORDER) * Fraction(SCALE) ** ORDER
            digits = min(digits_in_common(Fraction(shown), truth), len(shown.as_tuple().digits))
            remark = f"correct: {digits} of {len(shown.as_tuple().digits)} shown; the peer has"
            if abs(Fraction(shown) - truth) >= last_place(shown):
                self.faults.append(f"{name}: {shown} shows a wrong digit")
            if digits < LEAST_CORRECT_DIGITS:
                self.faults.append(f"{name}: {shown} has only {digits} correct digits")
        for peer in peers:
            theirs = self.run_peer(peer, path)
            digits = 0 if theirs.value is None else digits_in_common(theirs.value, truth)
            if theirs.value is not None and digits < LEAST_DIGITS_IN_COMMON:
                self.faults.append(f"{name}: {shown}, but {peer} gives {float(theirs.value)}")
            self.print_comparison(name, ours, theirs, f"{remark} {digits} digits")

    def compare_trees(self, case: Case) -> None:
        ours, theirs = self.count(case.command, case.path), self.run_peer("graphillion", case.path)
        is_equal = theirs.value == int(ours.report["value"])
        if theirs.value is not None and not is_equal:
            self.faults.append(f"{case.name}: {ours.report['value']}, the peer {theirs.value}")
        self.print_comparison(case.name, ours, theirs, "equal" if is_equal else "DIFFERENT")

    def compare_with_prediction(self, case: Case) -> None:
        run = self.count(case.command, case.path)
        if run.code == 3:
            self.faults.append(f"{case.name}: {run.message}")
            return
        report = run.report
        inspection = self.rainbow.run("inspect", case.path, "--problem", case.command).report
        predictions = {each["method"]: each["seconds"] for each in inspection["predictions"]}
        predicted, ratio = predictions.get(report["method"]), ""
        if predicted and max(predicted, run.seconds) >= LEAST_PREDICTABLE_SECONDS:
            ratio = figure(run.seconds / predicted)
        is_right = matches_answer(report, case)
        if not is_right:
            self.faults.append(f"{case.name}: {report['value']} is not the known answer")
        harness.print_row(
            *(case.name, report["method"], duration(run.seconds)),
            *(duration(predicted) if predicted else "", ratio, f"{run.megabytes:.0f} MB"),
            "unchecked" if case.answer is None else "right" if is_right else "WRONG",
        )


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--table", choices=["peers", "predictions"], help="default: both")
    parser.add_argument("--thewalrus", action="store_true", help="add this slower peer")
    parser.add_argument(
        "--repeats", type=harness.positive, default=3, help="of short runs; the best counts"
    )
    parser.add_argument("--peer-seconds", type=float, default=120, help="default: 120")
    parser.add_argument("--peer-megabytes", type=int, default=10_000, help="default: 10000")
    options = parser.parse_args()
    matrix_peers = ["exqalibur", *(["thewalrus"] if options.thewalrus else [])]
    harness.require("numpy", "graphillion", *matrix_peers)
    rainbow = Rainbow(options.binary)
    cases = Cases(rainbow)
    benchmark = Benchmark(rainbow, options.repeats, options.peer_seconds, options.peer_megabytes)

    harness.print_machine()
    if options.table != "predictions":
        harness.print_header("Case", "rainbow", "Peer", "Its cost", "Ratio", "Answers")
        for name in filter(options.only.search, PERMANENTS):
            benchmark.compare_permanents(name, matrix_peers)
        for name in filter(options.only.search, TREES):
            benchmark.compare_trees(cases.graph(name))
        print()
    if options.table != "peers":
        harness.print_header(
            *("Case", "Method", "Time", "Predicted", "Time / predicted"),
            *("Peak memory", "Answer"),
        )
        for name in filter(options.only.search, PREDICTED):
            benchmark.compare_with_prediction(cases.graph(name))
    return harness.conclude(benchmark.faults)


if __name__ == "__main__":
    sys.exit(main())
