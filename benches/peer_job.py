"""One count by another library, in its own process so that it can be capped.

    peer_job.py exqalibur MATRIX glynn|ryser
    peer_job.py thewalrus MATRIX bbfg|ryser
    peer_job.py graphillion GRAPH by-color|greedy|bfs

Prints the value and the seconds as JSON. Imports, reading and compilation are not timed.
"""

import json
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from cases import read_edges

Count = Callable[[], float]


def with_exqalibur(path: Path, algorithm: str) -> Count:
    import exqalibur

    matrix = np.loadtxt(path)
    return lambda: float(exqalibur.permanent_fl(matrix, algorithm))


def with_thewalrus(path: Path, algorithm: str) -> Count:
    import thewalrus

    matrix = np.loadtxt(path)
    # Numba compiles on the first call.
    thewalrus.perm(np.ones((6, 6)), method=algorithm)
    return lambda: float(thewalrus.perm(matrix, method=algorithm))


def with_graphillion(path: Path, order: str) -> Count:
    from graphillion import GraphSet, Universe

    edges = read_edges(path)
    degrees = Counter(vertex for edge in edges for vertex in edge[:2])
    classes = defaultdict(list)
    for a, b, color in edges:
        classes[color].append((a, b))

    def count() -> int:
        # On a grid, starting from a corner gives a sweep.
        corner = min(degrees, key=degrees.__getitem__)
        by_color = [edge for members in classes.values() for edge in members]
        traversal = "as-is" if order == "by-color" else order
        Universe.set_universe(by_color, traversal=traversal, source=corner)
        least = int(len(classes) == len(degrees) - 1)
        trees = GraphSet.graphs(
            vertex_groups=[list(degrees)],
            no_loop=True,
            linear_constraints=[(members, (least, 1)) for members in classes.values()],
        )
        return int(trees.len())

    return count


PEERS = {"exqalibur": with_exqalibur, "thewalrus": with_thewalrus, "graphillion": with_graphillion}


def main() -> None:
    peer, path, variant = sys.argv[1:]
    count = PEERS[peer](Path(path), variant)
    start = time.perf_counter()
    value = count()
    print(json.dumps({"value": repr(value), "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
