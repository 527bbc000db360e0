"""Counts that formulas and published tables give, independently of the program under test."""

import math
from collections import defaultdict

Edge = tuple[str, str, str]

# OEIS A033472, by the number of vertices.
GRACEFUL_TREES = {12: 1112032, 23: 262118487952306820, 31: 1805490553059186252316964240}


def derangements(order: int) -> int:
    count = 1
    for n in range(1, order + 1):
        count = n * count + (-1) ** n
    return count


def ln_domino_tilings(side: int) -> float:
    """Kasteleyn's product, for a board of even side."""
    terms = [4 * math.cos(math.pi * j / (side + 1)) ** 2 for j in range(1, side // 2 + 1)]
    return math.fsum(math.log(a + b) for a in terms for b in terms)


def ln_arborescences(edges: list[Edge]) -> float:
    """Tutte's directed matrix-tree theorem, for arcs colored by their tails."""
    import numpy as np

    ends_by_color = defaultdict(list)
    for a, b, color in edges:
        ends_by_color[color].append({a, b})
    heads = {}
    for arcs in ends_by_color.values():
        (tail,) = set.intersection(*arcs)
        heads[tail] = [head for ends in arcs for head in ends - {tail}]
    number = {tail: i for i, tail in enumerate(heads)}
    laplacian = np.diag([float(len(own)) for own in heads.values()])
    for tail, own in heads.items():
        for head in own:
            if head in number:
                laplacian[number[tail], number[head]] -= 1
    return float(np.linalg.slogdet(laplacian)[1])
