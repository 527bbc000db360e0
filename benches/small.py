#!/usr/bin/env python3
"""Many small problems, beside the Python loops that people write for them.

Builds the Python package. Exits with 1 if two answers disagree.
"""

import json
import math
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial

import harness
from harness import Rainbow, duration, figure

GRAPHS = 10_000
VERTICES = 8
ORDERS = [8, 12, 16, 20, 24]
# The peers' sums cancel.
TOLERANCE = 1e-6


def seconds_per_call(call: Callable[[], object]) -> float:
    call()
    timer = timeit.Timer(call)
    calls, _ = timer.autorange()
    return min(timer.repeat(3, calls)) / calls


def print_row(work: str, ours: float, peer: str, theirs: float) -> None:
    def shown(seconds: float) -> str:
        return f"{figure(seconds * 1e6)} µs" if seconds < 1e-3 else duration(seconds)

    harness.print_row(work, shown(ours), peer, shown(theirs), figure(theirs / ours))


def compare_trees(rainbow: Rainbow) -> list[str]:
    import networkx as nx
    import numpy as np

    path = harness.SCRATCH / "small.g6"
    graphs = (nx.gnp_random_graph(VERTICES, 0.5, seed=seed) for seed in range(GRAPHS))
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    ours = min((rainbow.run("trees", path) for _ in range(3)), key=lambda run: run.seconds)
    start, counts = time.perf_counter(), []
    for line in path.read_bytes().split():
        adjacency = nx.to_numpy_array(nx.from_graph6_bytes(line))
        counts.append(round(np.linalg.det((np.diag(adjacency.sum(1)) - adjacency)[1:, 1:])))
    work = f"Spanning trees of {GRAPHS:,} graphs on {VERTICES} vertices"
    print_row(work, ours.seconds, "networkx and NumPy", time.perf_counter() - start)
    found = [int(json.loads(line)["value"]) for line in ours.output.splitlines()]
    return [] if found == counts else ["the counts of spanning trees differ"]


def compare_permanents(order: int) -> list[str]:
    import exqalibur
    import numpy as np
    import thewalrus

    import rainbow_count

    matrix = np.random.default_rng(order).random((order, order))
    peers = {
        "exqalibur, glynn": partial(exqalibur.permanent_fl, matrix, "glynn"),
        "exqalibur, ryser": partial(exqalibur.permanent_fl, matrix, "ryser"),
        "thewalrus": partial(thewalrus.perm, matrix, method="bbfg"),
    }
    theirs, peer = min((seconds_per_call(call), name) for name, call in peers.items())
    ours = partial(rainbow_count.permanent, matrix)
    print_row(f"Python, a float permanent of order {order}", seconds_per_call(ours), peer, theirs)
    agree = math.isclose(ours().value or 0, peers["exqalibur, glynn"](), rel_tol=TOLERANCE)
    return [] if agree else [f"the permanents of order {order} differ"]


def main() -> int:
    options = harness.parser(__doc__).parse_args()
    harness.require("networkx", "numpy", "exqalibur", "thewalrus", str(harness.ROOT / "python"))
    rainbow = Rainbow(options.binary)
    harness.print_machine()
    harness.print_header("Work", "rainbow", "Fastest peer", "Its time", "Ratio")
    faults = compare_trees(rainbow) if options.only.search("trees") else []
    for order in ORDERS:
        if options.only.search(f"permanent-{order}"):
            faults += compare_permanents(order)
    return harness.conclude(faults)


if __name__ == "__main__":
    sys.exit(main())
