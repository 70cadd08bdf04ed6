"""Max-cut: put each vertex on side 0 or 1, so that the edges between the sides weigh most."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..support.files import PathLike, absolute
from ..support.messages import plural, shorten, warn
from .edge_list import Edge, listed_edges, weight_among
from .graph import dimacs_edges, graph_text, is_dimacs
from .objective import Term, check_terms, exact, numbers_in, objective
from .statement import Values, ValueStatement
from .variables import Variable, check_search_bits, natural_order

UNNAMED_GRAPH = "the graph"
Weights = dict[tuple[str, str], Fraction]


def read(graph: Any, *, encoding: str | None, decimal: str | None) -> ValueStatement:
    if isinstance(graph, str | os.PathLike):
        origin = {"max_cut": absolute(graph), "encoding": encoding, "decimal": decimal}
        return _statement(Path(graph).name, *_from_file(graph, encoding, decimal), origin)
    return _statement(UNNAMED_GRAPH, *_from_python(graph), {})


def _statement(name: str, vertices: Sequence[str], weights: Weights, origin: dict[str, Any]) -> ValueStatement:
    check_search_bits(len(vertices))
    check_terms(len(weights), name)
    kind = "edge" if set(weights.values()) <= {1} else "weighted edge"
    statement = objective(
        f"{name}: a cut of {plural(len(vertices), 'vertex', 'vertices')} and {plural(len(weights), kind)}",
        (Variable(vertex, 0, 1, is_flag=True) for vertex in vertices),
        [Term(weight, partial(_is_cut, *ends)) for ends, weight in weights.items()],
        maximize=True,
        origin=origin,
    )
    return replace(statement, read_again=partial(_statement, name, vertices, weights, origin))


def _is_cut(a: str, b: str, values: Values) -> Any:
    return values[a] ^ values[b]


def _from_file(path: PathLike, encoding: str | None, decimal: str | None) -> tuple[list[str], Weights]:
    name = Path(path).name
    text = graph_text(path, encoding)
    if is_dimacs(text):
        vertices, edges = dimacs_edges(text, name)
    else:
        _check_is_edge_list(text, name)
        vertices, edges = listed_edges(_with_usual_titles(_without_sizes(text)), name, strict=True, is_weighted=True)
    places = [f"{name}, line {edge.line}" for edge in edges]
    return vertices, _merged([edge.ends for edge in edges], _weights_of(edges, name, decimal), places, is_file=True)


def _with_usual_titles(text: str) -> str:
    return re.sub(r"(?i)\A(\s*)\w+([,;\t ]+)\w+(\2weight\s*\n)", r"\1source\2target\3", text)


def _check_is_edge_list(text: str, name: str) -> None:
    if re.match(r"\s*(<|(strict )?(di)?graph\b[^\n]*[\[{])", text):
        raise InputError(f"{name} seems to be GML, GraphML or DOT. Read it with NetworkX, and pass or save its edges.")
    rows = [re.split(r"[\s,;]+", line.strip()) for line in text.strip().split("\n", 3)]
    is_square = all(len(row) == len(rows) and row[place] in ("0", "0.0") for place, row in enumerate(rows))
    if is_square and len(rows) > 1:
        raise InputError(f"{name} seems to be an adjacency matrix. Write one edge a line.")
    if found := re.search(r"(?m)^ *[^\s,;#%]+ +[^\s,;]+ +-?\d+,\d+ *$", text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{name}, line {line}: the comma may be a separator or a decimal mark. Write a point.")


def _without_sizes(text: str) -> str:
    """The Gset and Biq Mac collections start a list of weighted edges with the numbers of vertices and edges."""
    lines = list(re.finditer(r"(?m)^[ \t]*\d.*", text))
    rows = [re.split(r"[\s,;]+", line[0].strip(" \t,;")) for line in lines]
    if len(rows) > 1 and rows[0][1:] == [str(len(rows) - 1)] and all(len(row) == 3 for row in rows[1:]):
        return text[: lines[0].start()] + text[lines[0].end() :]
    return text


def _weights_of(edges: Sequence[Edge], name: str, decimal: str | None) -> list[Fraction]:
    cells = [(edge.line, edge.weight) for edge in edges if edge.weight is not None]
    if not cells:
        return [Fraction(1)] * len(edges)
    for edge in edges:
        if edge.weight is None:
            raise InputError(
                f"{name}, line {edge.line}: this edge has no weight, though others do. Give it one or, if the line "
                "holds the numbers of vertices and edges, delete it."
            )
    return numbers_in(cells, name, "weight", separator=edges[0].separator or " ", decimal=decimal)


def _merged(
    edges: Sequence[tuple[str, str]], weights: Iterable[Fraction], places: Iterable[str], *, is_file: bool
) -> Weights:
    """Many files list each edge in both directions, so a repeated edge counts once."""
    listed = set(edges)
    is_symmetric = is_file and len(listed) == len(edges) and all((b, a) in listed for a, b in edges)
    merged: Weights = {}
    remarks = {}
    for (a, b), weight, place in zip(edges, weights, places):
        pair = (min(a, b), max(a, b))
        if a == b:
            remarks["loop"] = (
                f"{place}: {shorten(a)} is joined to itself. No cut holds such an edge, so it is left out."
            )
        elif merged.get(pair, weight) != weight:
            raise InputError(f"{place}: {shorten(a)} and {shorten(b)} were joined before, with another weight.")
        elif pair in merged and not is_symmetric:
            remarks["repeat"] = f"{place}: {shorten(a)} and {shorten(b)} were joined before. The edge counts once."
        else:
            merged[pair] = weight
    for remark in remarks.values():
        warn(remark)
    return merged


def _from_python(graph: Any) -> tuple[list[str], Weights]:
    """Take a graph of rustworkx or NetworkX, a dict from pairs to weights, or a list of edges."""
    nodes: Iterable[Any] = ()
    if hasattr(graph, "weighted_edge_list"):
        nodes, graph = graph.node_indices(), graph.weighted_edge_list()
    elif hasattr(graph, "adjacency"):
        nodes, graph = graph.nodes, graph.edges(data=True)
    elif isinstance(graph, dict):
        graph = [(*pair, weight) if isinstance(pair, tuple) else pair for pair, weight in graph.items()]
    edges = list(graph) if isinstance(graph, Iterable) and not hasattr(graph, "shape") else []
    if not edges or not all(isinstance(edge, tuple | list) and len(edge) in (2, 3) for edge in edges):
        raise InputError("Give a file, a NetworkX or rustworkx graph, or a list of edges (a, b) or (a, b, weight).")
    places = [f"The edge {shorten(repr(tuple(edge[:2])))}" for edge in edges]
    weights = [_weight_in(edge[2] if len(edge) == 3 else None, place) for edge, place in zip(edges, places)]
    ends = [(_vertex(edge[0]), _vertex(edge[1])) for edge in edges]
    vertices = {*map(_vertex, nodes), *(vertex for pair in ends for vertex in pair)}
    return sorted(vertices, key=natural_order), _merged(ends, weights, places, is_file=False)


def _vertex(label: Any) -> str:
    is_whole = isinstance(label, Real) and math.isfinite(label) and label == math.floor(label)
    return f"v{int(label)}" if is_whole else str(label)


def _weight_in(data: Any, place: str) -> Fraction:
    weight = weight_among(data) if isinstance(data, dict) else data
    return Fraction(1) if weight is None else exact(weight, f"{place}'s weight")
