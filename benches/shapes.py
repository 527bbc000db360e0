"""Graphs that `rainbow generate` does not make, as DOT."""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from random import Random

Pair = tuple[int, int]
# The ends, and the color if there is one.
Edge = tuple[int, int, int | None]


@dataclass(frozen=True)
class Shape:
    command: str
    # From a generator and the numbers in the name, such as 150 and 6 in `strip-150x6`.
    edges: Callable[..., Iterable[Edge]]
    # Of the log-normal weights.
    sigma: float = 0

    def dot(self, *sizes: int) -> str:
        rng, lines = random.Random(1), []
        for a, b, color in list(self.edges(rng, *sizes)):
            own = [] if color is None else [f'color="c{color}"']
            if self.sigma:
                own.append(f"weight={rng.lognormvariate(0, self.sigma):.9f}")
            lines.append(f"  {a} -- {b} [{', '.join(own)}];\n")
        return "graph {\n" + "".join(lines) + "}\n"


def triangles(rng: Random, vertices: int) -> Iterator[Edge]:
    """Every vertex lies in two random triangles."""
    order = list(range(vertices))
    for _ in range(2):
        rng.shuffle(order)
        yield from ((order[i], order[i - i % 3 + (i + 1) % 3], None) for i in range(vertices))


def tube(_: Random, length: int, width: int) -> Iterator[Edge]:
    for v in range(length * width):
        if v + width < length * width:
            yield v, v + width, None
        yield v, v - v % width + (v + 1) % width, None


def strip(rng: Random, length: int, width: int) -> Iterator[Edge]:
    return (edge for edge in tube(rng, length, width) if edge[0] < edge[1])


def bricks(rng: Random, length: int, width: int) -> Iterator[Edge]:
    """A board that lacks a fifth of the edges along its length."""
    return (e for e in strip(rng, length, width) if e[1] - e[0] == 1 or rng.random() < 0.8)


def braced(rng: Random, length: int, width: int) -> Iterator[Edge]:
    """A board with a diagonal in half of its squares."""
    yield from strip(rng, length, width)
    corners = (v for v in range((length - 1) * width) if (v + 1) % width)
    yield from ((v, v + width + 1, None) for v in corners if rng.random() < 0.5)


def band(rng: Random, order: int) -> Iterator[Edge]:
    """A matrix with its diagonal, and half the entries within five places of it."""
    for row, column in itertools.product(range(order), repeat=2):
        if row == column or (abs(row - column) <= 5 and rng.random() < 0.5):
            yield row, order + column, None


def arcs(pairs: list[Pair]) -> Iterator[Edge]:
    """Each edge is two arcs, colored by their heads. None enters vertex 0."""
    return ((tail, head, head) for tail, head in pairs + [(b, a) for a, b in pairs] if head)


def small_world(rng: Random, vertices: int) -> Iterator[Edge]:
    """Watts and Strogatz's ring of degree 4, with one edge in twenty rewired."""
    ring = [(v, (v + step) % vertices) for step in (1, 2) for v in range(vertices)]
    edges = {frozenset(pair) for pair in ring}
    for a, b in ring:
        moved = frozenset((a, rng.randrange(vertices)))
        if rng.random() < 0.05 and len(moved) == 2 and moved not in edges:
            edges ^= {frozenset((a, b)), moved}
    return arcs(sorted((min(edge), max(edge)) for edge in edges))


def hubs(rng: Random, vertices: int) -> Iterator[Edge]:
    """Each vertex attaches to two earlier ones, in proportion to their degrees."""
    pairs = [(0, 1)]
    for v in range(2, vertices):
        pairs += [(v, rng.choice(pair)) for pair in rng.choices(pairs, k=2)]
    return arcs(pairs)


def nearest_pairs(rng: Random, vertices: int, neighbors: int) -> list[Pair]:
    """Random points in a square, each joined to the nearest of those to its left."""
    points = sorted((rng.random(), rng.random()) for _ in range(vertices))
    return [
        (v, u)
        for v, point in enumerate(points)
        for _, u in sorted((math.dist(point, points[u]), u) for u in range(v))[:neighbors]
    ]


def towns(rng: Random, vertices: int) -> Iterator[Edge]:
    return arcs(nearest_pairs(rng, vertices, 3))


def zipf(rng: Random, vertices: int) -> Iterator[Edge]:
    """Near points, with two colors to spare. The sizes of the colors follow Zipf's law."""
    pairs, colors = nearest_pairs(rng, vertices, 5), list(range(vertices + 1))
    colors += rng.choices(colors, [1 / (k + 1) for k in colors], k=len(pairs) - len(colors))
    rng.shuffle(colors)
    return ((a, b, color) for (a, b), color in zip(pairs, colors, strict=True))


SHAPES = {
    "triangles": Shape("matchings", triangles),
    "strip": Shape("matchings", strip, sigma=2),
    "tube": Shape("matchings", tube, sigma=2),
    "bricks": Shape("matchings", bricks, sigma=1),
    "braced": Shape("matchings", braced, sigma=1),
    "band": Shape("matchings", band, sigma=3),
    "small-world": Shape("trees", small_world),
    "hubs": Shape("trees", hubs, sigma=1.5),
    "towns": Shape("trees", towns, sigma=1),
    "zipf": Shape("trees", zipf, sigma=2),
}
