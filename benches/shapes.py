"""Graphs that `rainbow generate` does not make, as DOT."""

import random
from collections.abc import Iterable


def dot(edges: Iterable[tuple[int, int, str]]) -> str:
    """An edge comes with its attributes."""
    return "graph {\n" + "".join(f"  {a} -- {b} [{own}];\n" for a, b, own in edges) + "}\n"


def triangles(vertices: int) -> str:
    """Every vertex lies in two random triangles."""
    rng, order = random.Random(1), list(range(vertices))
    edges = []
    for _ in range(2):
        rng.shuffle(order)
        edges += [(order[i], order[i - i % 3 + (i + 1) % 3], "") for i in range(vertices)]
    return dot(edges)
