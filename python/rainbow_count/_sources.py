"""What the user passed, as plain data that can travel to another process."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from . import _native
from ._keywords import Attributes, FileFormat
from ._names import Palette, distinct_names
from ._numbers import listed, scalar, sparse_matrix


@dataclass(frozen=True)
class Source:
    build: Callable[[], _native.Input]
    # The user's own edges, where the library knows only their names.
    edges: list[Hashable] | None = None
    color_names: Mapping[Hashable, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def convert(given: Any, colors: Any, keywords: Mapping[str, Any]) -> Source:
    is_path = isinstance(given, str | os.PathLike)
    is_graph = hasattr(type(given), "is_multigraph")
    if colors is not None and (is_path or is_graph):
        raise TypeError("colors= is for the columns of a matrix; a graph or file holds its own")
    if is_path:
        # The content travels, so that workers need no shared file system.
        path = Path(os.fsdecode(given))
        return Source(partial(_native.of_file, str(path), path.read_bytes(), keywords))
    _refuse(FileFormat.__annotations__, keywords, "files")
    if is_graph:
        return _from_networkx(given, keywords)
    _refuse(Attributes.__annotations__, keywords, "graphs")
    if keywords.get("problem") == "discriminant":
        matrices = [sparse_matrix(matrix) for matrix in listed(given, "the matrices")]
        return Source(partial(_native.of_matrices, matrices))
    if colors is not None:
        palette = Palette(listed(colors, "colors"))
        build = partial(_native.of_columns, sparse_matrix(given), palette.in_order)
        return Source(build, color_names=palette.names, warnings=palette.warnings())
    if keywords.get("problem") == "bases":
        raise TypeError("the bases of a matrix need colors=, with one color for each column")
    source = Source(partial(_native.of_matrix, sparse_matrix(given)))
    if keywords.get("problem") != "permanent" and _resembles_edges(given):
        source.warnings.append(
            "The tuples were read as the rows of a matrix. If they are edges, pass a networkx "
            "graph; if they are rows, pass lists."
        )
    return source


def _resembles_edges(rows: Any) -> bool:
    is_listed = isinstance(rows, list | tuple) and len(rows) > 0
    return is_listed and all(isinstance(row, tuple) and len(row) in (2, 3) for row in rows)


def _refuse(names: Iterable[str], keywords: Mapping[str, Any], sort: str) -> None:
    for name in names:
        if name in keywords:
            raise TypeError(f"{name}= applies only to {sort}")


def _from_networkx(graph: Any, keywords: Mapping[str, Any]) -> Source:
    found = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    edges = {edge[:-1]: edge[-1] for edge in found}
    color_attr, weight_attr = keywords.get("color_attr", "color"), keywords.get("weight_attr")
    if "color_attr" in keywords and edges and not any(color_attr in d for d in edges.values()):
        raise ValueError(f"no edge has the attribute {color_attr!r}")
    ignores_colors = keywords.get("problem") == "matchings"
    palette = Palette(None if ignores_colors else data.get(color_attr) for data in edges.values())
    names = distinct_names(graph)
    plain = []
    for (edge, data), color in zip(edges.items(), palette.in_order, strict=True):
        if weight_attr is not None and weight_attr not in data:
            raise ValueError(f"the edge {edge!r} has no attribute {weight_attr!r}")
        weight = 1 if weight_attr is None else scalar(data[weight_attr])
        plain.append((names[edge[0]], names[edge[1]], color, weight))
    direction = "The graph is directed; each arc is read as an undirected edge."
    return Source(
        partial(_native.of_graph, [names[vertex] for vertex in graph], plain),
        edges=list(edges),
        color_names=palette.names,
        notes=[direction] if graph.is_directed() else [],
        warnings=palette.warnings(),
    )
