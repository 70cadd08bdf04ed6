"""Graph colouring, from DIMACS ``.col`` files and from plain lists of edges."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..logic.formula import Formula
from ..support.files import PathLike, absolute, decoded_text
from ..support.messages import plural, shorten, warn
from ..support.options import option
from ..support.validation import check_range
from .dimacs import content_lines, header, integer
from .edge_list import Edge, distinct_pairs, parse_edge_list, with_names_quoted
from .statement import Statement
from .variables import Variable, check_search_bits, concrete_values, natural_order, symbolic_values


def is_dimacs(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*(p\s+[a-z]+\s+-?\d|e\s+\d+\s+\d+\s*$)", text)) or not text.strip()


def graph_text(path: PathLike, encoding: str | None) -> str:
    text, doubt = decoded_text(path, encoding)
    if is_dimacs(text):
        return text
    if doubt:  # the vertices have names, so letters matter
        warn(doubt)
    return with_names_quoted(text, Path(path).name)


def read_file(path: PathLike, *, colors: int, encoding: str | None) -> Statement:
    statement = read(text=graph_text(path, encoding), name=Path(path).name, colors=colors, strict=True)
    return replace(statement, origin={"graph": absolute(path), "encoding": encoding})


def read(*, text: str, name: str, colors: int, strict: bool = False) -> Statement:
    """A stored problem is not read strictly: it was accepted once, and a paid job may hang on it."""
    colors = check_range(option("colors"), colors, 1, 2**16)
    if is_dimacs(text):
        vertices, listed = dimacs_edges(text, name)
        edges = distinct_pairs(listed, name, key=natural_order)
    else:
        vertices, edges = parse_edge_list(text, name, strict=strict)
    count = check_search_bits(len(vertices))
    variables = tuple(Variable(vertex, 0, colors - 1) for vertex in vertices)
    network, words, in_range = symbolic_values(variables)
    output = network.all_of([in_range, *((words[a] != words[b]).nonzero for a, b in edges)])

    def check(index: int) -> bool:
        values = concrete_values(variables, index)
        return values is not None and all(int(values[a]) != int(values[b]) for a, b in edges)

    size = f"{plural(count, 'vertex', 'vertices')} and {plural(len(edges), 'edge')}"
    return Statement(
        description=f"{name}: {plural(colors, 'colour')} for {size}",
        variables=variables,
        logic=Formula(network, output),
        check=check,
        source={"kind": "graph", "text": text, "name": name, "colors": colors},
    )


def dimacs_edges(text: str, name: str) -> tuple[list[str], list[Edge]]:
    lines = content_lines(text, name)
    count, promised = header(lines, name, "edge", "edges", "col")
    check_search_bits(count)
    listed = []
    for place, words in lines:
        if words[0] == "n":  # a vertex weight, which nothing here uses
            continue
        if words[0] != "e" or len(words) not in (3, 4):
            raise InputError(f"{place}: expected an edge 'e A B', found {shorten(' '.join(words))!r}.")
        ends = [integer(word, place) for word in words[1:3]]
        if min(ends) < 1 or max(ends) > count:
            raise InputError(f"{place}: vertices are numbered from 1 to {count}.")
        line = int(place.rpartition(" ")[2])
        listed.append(Edge((f"v{ends[0]}", f"v{ends[1]}"), line, words[3] if len(words) == 4 else None))
    distinct = len({frozenset(edge.ends) for edge in listed})
    if promised not in (len(listed), distinct, 2 * distinct):  # some files count both directions
        warn(f"{name} declares {promised} edges but holds {distinct}; all of them are used.")
    return [f"v{vertex}" for vertex in range(1, count + 1)], listed
