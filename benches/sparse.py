#!/usr/bin/env python3
"""Large graphs: rounded counts beside CHOLMOD, and then digits, quotas, marginals and samples.

Names and edges are shuffled, and times run from start to exit; each is the least of the repeats.
CHOLMOD needs a C compiler, libsuitesparse-dev and libopenblas-dev. Exits with 1 if counts differ.
"""

import itertools
import math
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import harness
from harness import BENCHES, SCRATCH, Rainbow, Run, duration, figure

MESHES = [(316, 316), (40, 40, 40), (1000, 1000)]
LN_TOLERANCE = 1e-5
READ_EDGES = 1_000_000

Edge = tuple[object, object]


def mesh(*sides: int) -> Iterator[Edge]:
    for point in itertools.product(*map(range, sides)):
        for axis, side in enumerate(sides):
            if point[axis] + 1 < side:
                yield point, (*point[:axis], point[axis] + 1, *point[axis + 1 :])


def aztec(order: int) -> Iterator[Edge]:
    def is_inside(point: object) -> bool:
        assert isinstance(point, tuple)
        return bool(sum(abs(2 * x + 1 - 2 * order) for x in point) <= 2 * order)

    return (edge for edge in mesh(2 * order, 2 * order) if all(map(is_inside, edge)))


def write(name: str, given: Iterator[Edge], colors: str = "") -> tuple[Path, int, int]:
    """The file, its vertices and its edges."""
    rng, edges = random.Random(1), list(given)
    vertices = list(dict.fromkeys(end for edge in edges for end in edge))
    rng.shuffle(vertices)
    rng.shuffle(edges)
    number = {vertex: i for i, vertex in enumerate(vertices)}
    path = SCRATCH / f"{name}.edges"
    with path.open("w") as file:
        for a, b in edges:
            print(number[a], number[b], *(rng.choice(colors) if colors else ""), file=file)
    return path, len(vertices), len(edges)


def quickest(repeats: int, *command: object) -> Run:
    runs = [harness.measure(*command) for _ in range(repeats)]
    if failed := next((run for run in runs if run.code != 0), None):
        raise SystemExit(f"{command} failed: {failed.message}")
    return min(runs, key=lambda run: run.seconds)


def cost(run: Run) -> str:
    return f"{duration(run.seconds)}, {run.megabytes:.0f} MB"


def beside_cholmod(rainbow: Rainbow, repeats: int) -> list[str]:
    peer, faults = SCRATCH / "cholmod", []
    subprocess.run(["cc", "-O2", BENCHES / "cholmod.c", "-o", peer, "-lcholmod", "-lm"], check=True)
    harness.print_header("Grid", "rainbow", "Proved digits", "CHOLMOD", "Ratio")
    for sides in MESHES:
        name = "x".join(map(str, sides))
        path, vertices, edges = write(name, mesh(*sides))
        own = quickest(repeats, rainbow.binary, "trees", path, "--format=json")
        theirs = quickest(repeats, peer, path, vertices, edges)
        digits = len(own.report["value"].partition("e")[0].replace(".", ""))
        harness.print_row(
            name, cost(own), digits, cost(theirs), figure(theirs.seconds / own.seconds)
        )
        if not math.isclose(own.report["ln"], float(theirs.output), abs_tol=LN_TOLERANCE):
            faults.append(f"{name}: {own.report['ln']} and {theirs.output}")
    return faults


def write_random_dot() -> Path:
    rng, path = random.Random(1), SCRATCH / "random.dot"
    triples = ([rng.randrange(READ_EDGES) for _ in range(3)] for _ in range(READ_EDGES))
    lines = (f"v{a} -- v{b} [color=c{k}];\n" for a, b, k in triples)
    path.write_text("graph {\n" + "".join(lines) + "}\n")
    return path


def other_work(rainbow: Rainbow, repeats: int) -> None:
    small, large = (write(f"{n}x{n}", mesh(n, n))[0] for n in (100, 316))
    colored, large_colored = (write(f"colored-{n}", mesh(n, n), "abc")[0] for n in (100, 316))
    diamond, small_diamond = (write(f"aztec-{n}", aztec(n))[0] for n in (60, 30))
    trees, free = "--problem=trees", "--quota=*=any"
    jobs: dict[str, list[object]] = {
        "Every digit: trees of the 100x100 grid": ["trees", small, "--method=exact"],
        "Every digit: its domino tilings": ["matchings", small, "--method=exact"],
        "Every digit: the Aztec diamond of order 60": ["matchings", diamond, "--method=exact"],
        "Two quotas on the 100x100 grid, to ±5%": [
            *("trees", colored, "--quota=a=..3000", "--quota=b=3200", free)
        ],
        "The same on the 316x316 grid": [
            *("trees", large_colored, "--quota=a=..30000", "--quota=b=32000", free)
        ],
        "All marginals of the 316x316 grid": ["marginals", large, trees],
        "100 random trees of it": ["sample", large, trees, "--count=100"],
        "All marginals of the Aztec diamond of order 30": ["marginals", small_diamond],
        "10 random tilings of it": ["sample", small_diamond, "--count=10"],
    }
    harness.print_header("Work", "Time and memory")
    quietly = ["sh", "-c", 'exec "$@" > /dev/null', "sh", rainbow.binary]
    for name, arguments in jobs.items():
        harness.print_row(name, cost(quickest(repeats, *quietly, *arguments, "--seed=1")))
    reading = quickest(repeats, *quietly, "inspect", write_random_dot())
    harness.print_row("Reading a million DOT edges among a million names and colors", cost(reading))


def main() -> int:
    parser = harness.parser(__doc__)
    parser.add_argument("--repeats", type=harness.positive, default=3, help="default: 3")
    options = parser.parse_args()
    rainbow, faults = Rainbow(options.binary), []
    SCRATCH.mkdir(parents=True, exist_ok=True)
    harness.print_machine()
    if options.only.search("cholmod"):
        faults = beside_cholmod(rainbow, options.repeats)
        print()
    if options.only.search("other"):
        other_work(rainbow, options.repeats)
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
