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
from .edge_list import parse_edge_list, with_names_quoted
from .statement import Statement
from .variables import Variable, check_search_bits, concrete_values, symbolic_values


def _is_dimacs(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*(p\s+[a-z]+\s+-?\d|e\s+\d+\s+\d+\s*$)", text)) or not text.strip()


def read_file(path: PathLike, *, colors: int, encoding: str | None) -> Statement:
    text, doubt = decoded_text(path, encoding)
    name = Path(path).name
    if not _is_dimacs(text):  # the vertices have names, so letters matter
        if doubt:
            warn(doubt)
        text = with_names_quoted(text, name)
    statement = read(text=text, name=name, colors=colors, strict=True)
    return replace(statement, origin={"graph": absolute(path), "encoding": encoding})


def read(*, text: str, name: str, colors: int, strict: bool = False) -> Statement:
    """A stored problem is not read strictly: it was accepted once, and a paid job may hang on it."""
    colors = check_range(option("colors"), colors, 1, 2**16)
    vertices, edges = _parse(text, name) if _is_dimacs(text) else parse_edge_list(text, name, strict=strict)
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


def _parse(text: str, name: str) -> tuple[list[str], list[tuple[str, str]]]:
    lines = content_lines(text, name)
    count, promised = header(lines, name, "edge", "edges", "col")
    check_search_bits(count)
    listed = []
    for place, words in lines:
        if words[0] == "n":  # a vertex weight, which colouring does not use
            continue
        if words[0] != "e" or len(words) not in (3, 4):
            raise InputError(f"{place}: expected an edge 'e A B', found {shorten(' '.join(words))!r}.")
        a, b = sorted(integer(word, place) for word in words[1:3])
        if a < 1 or b > count:
            raise InputError(f"{place}: vertices are numbered from 1 to {count}.")
        if a == b:
            raise InputError(f"{place}: vertex {a} is joined to itself, so no colouring is proper.")
        listed.append((a, b))
    edges = sorted(set(listed))
    if promised not in (len(listed), len(edges), 2 * len(edges)):  # some files count both directions
        warn(f"{name} declares {promised} edges but holds {len(edges)}; all of them are used.")
    return [f"v{vertex}" for vertex in range(1, count + 1)], [(f"v{a}", f"v{b}") for a, b in edges]
