"""Brute-force oracles, and the inputs that several tests share."""

import itertools
import math
import random
from collections import Counter
from pathlib import Path

import networkx as nx

GRAPHS = Path(__file__).resolve().parents[2] / "graphs"
# OEIS A033472.
GRACEFUL_12 = 1112032


def permanent(rows):
    if len(rows) > len(rows[0]):
        rows = list(zip(*rows, strict=True))
    return sum(
        math.prod(row[j] for row, j in zip(rows, columns, strict=True))
        for columns in itertools.permutations(range(len(rows[0])), len(rows))
    )


def determinant(rows):
    return sum(
        (-1) ** sum(a > b for a, b in itertools.combinations(columns, 2))
        * math.prod(row[j] for row, j in zip(rows, columns, strict=True))
        for columns in itertools.permutations(range(len(rows)))
    )


def is_rainbow(uses):
    return all(count <= 1 for count in uses.values())


def trees(graph, allows=is_rainbow):
    """Each tree as a set of `graph.edges`."""
    for edges in itertools.combinations(graph.edges, len(graph) - 1):
        forest = nx.MultiGraph([edge[:2] for edge in edges])
        uses = Counter(graph.edges[edge].get("color") for edge in edges)
        if len(forest) == len(graph) and nx.is_tree(forest) and allows(uses):
            yield frozenset(edges)


def matchings(graph):
    for edges in itertools.combinations(graph.edges, len(graph) // 2):
        if len({vertex for edge in edges for vertex in edge[:2]}) == len(graph):
            yield frozenset(edges)


def weight(graph, edges):
    return math.prod(graph.edges[edge]["w"] for edge in edges)


def random_multigraph(seed, sort=nx.MultiGraph):
    """Five vertices, with loops and parallel edges, in four to six colors."""
    source, graph = random.Random(seed), sort()
    graph.add_nodes_from(range(5))
    for _ in range(13):
        color, w = source.randrange(4 + seed % 3), source.randint(1, 4)
        graph.add_edge(source.randrange(5), source.randrange(5), color=color, w=w)
    return graph


def graceful(vertices):
    pairs = itertools.combinations(range(vertices), 2)
    return nx.Graph((a, b, {"color": b - a}) for a, b in pairs)


def triangle(colors, vertices="abc"):
    pairs = itertools.combinations(vertices, 2)
    return nx.Graph((a, b, {"color": c}) for (a, b), c in zip(pairs, colors, strict=True))
