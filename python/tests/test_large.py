"""Roots, arcs and planarity, against networkx and NumPy."""

import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import rainbow_count as rc

ARCS = nx.gnp_random_graph(9, 0.5, seed=1, directed=True)
MATRIX = nx.to_numpy_array(ARCS, dtype=int)


def minor(matrix, roots):
    kept = [v for v in range(len(matrix)) if v not in roots]
    laplacian = np.diag(matrix.sum(axis=0)) - matrix
    return round(np.linalg.det(laplacian[np.ix_(kept, kept)]))


@pytest.mark.parametrize(
    "source",
    [
        ARCS,
        MATRIX,
        nx.to_scipy_sparse_array(ARCS),
        nx.to_pandas_edgelist(ARCS),
        pd.DataFrame(MATRIX),
    ],
)
def test_arborescences_from_every_kind_of_source(source):
    assert rc.trees(source, directed=True, root=0).value == minor(MATRIX, [0])
    assert rc.trees(source, directed=True, root=[2, 8], to_root=True).value == minor(
        MATRIX.T, [2, 8]
    )
    assert rc.trees(source, directed=True).value == sum(minor(MATRIX, [v]) for v in ARCS)
    found = rc.marginals(source, directed=True, root=0)
    into_four = [m.probability for edge, m in found.edges.items() if edge[1] == 4]
    assert len(found.edges) == ARCS.size() and sum(into_four) == pytest.approx(1)
    with pytest.raises(ValueError, match="9"):
        rc.trees(source, directed=True, root=9)


def test_a_tuple_is_one_root_and_roots_reach_the_workers():
    board = nx.grid_2d_graph(3, 4)
    matrix = nx.to_numpy_array(board)
    assert rc.trees(board, root=(0, 1)).value == minor(matrix, [1])
    with ThreadPoolExecutor(2) as executor:
        forests = rc.trees(board, root=[(0, 0), (2, 3)], executor=executor, shards=2)
    assert forests.value == minor(matrix, [0, 11])
    with pytest.raises(ValueError, match="no direction"):
        rc.trees(board, directed=True)


def test_marginals_as_an_array_are_effective_resistances():
    graph = nx.karate_club_graph()
    found = rc.marginals(graph, problem="trees", ignore_colors=True)
    truth = [nx.resistance_distance(graph, *edge) for edge in found.edges]
    assert np.asarray(found.probabilities) == pytest.approx(truth)


def test_planarity_is_decided_as_networkx_decides_it():
    """Every chord of an even cycle is in a perfect matching, so reduction drops nothing."""
    rng, verdicts = random.Random(1), []
    for _ in range(400):
        half = rng.randrange(4, 20)
        graph = nx.cycle_graph(2 * half)
        chords = [(2 * rng.randrange(half), 2 * rng.randrange(half) + 1) for _ in range(6)]
        graph.add_edges_from(chords)
        shuffled = nx.Graph(rng.sample(list(graph.edges), graph.size()))
        verdicts.append(nx.is_planar(graph))
        if verdicts[-1]:
            found = rc.matchings(shuffled, method="determinant")
            assert found.value == rc.matchings(shuffled, method="enumerate").value
        else:
            with pytest.raises(ValueError, match="planar"):
                rc.matchings(shuffled, method="determinant")
    assert 80 < sum(verdicts) < 320
