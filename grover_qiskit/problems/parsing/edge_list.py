"""Graphs as plain lists of edges: two vertices a line, and perhaps a weight, which colouring does not use."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Iterator

from ...errors import InputError
from ...messages import shorten, warn
from ..variables import natural_order
from .columns import number_of
from .spreadsheet import column_key

_TITLES = {
    "source",
    "target",
    "from",
    "to",
    "src",
    "dst",
    "node1",
    "node2",
    "vertex1",
    "vertex2",
    "fromnodeid",
    "tonodeid",
}


def parse_edge_list(text: str, name: str) -> tuple[list[str], list[tuple[str, str]]]:
    """Return the vertices' names in natural order, and the edges. A vertex that is a number n is named vn."""
    lines = list(_lines(text))
    if lines and _is_title(lines):
        del lines[0]
    elif lines and _is_counts(lines):
        warn(f"{name}, line {lines[0][0]} is taken as the numbers of vertices and edges, and not as an edge.")
        del lines[0]
    vertices = set()
    edges = set()
    for number, words in lines:
        if len(words) > 3 or (
            len(words) == 3 and number_of(words[2], ".") is None and number_of(words[2], ",") is None
        ):
            raise InputError(
                f"{name}, line {number}: expected two vertices and a weight at most, "
                f"found {shorten(' '.join(words))!r}."
            )
        ends = [f"v{int(word)}" if re.fullmatch(r"[0-9]{1,18}", word) else word for word in words[:2]]
        if len(ends) == 2 and ends[0] == ends[1]:
            raise InputError(
                f"{name}, line {number}: vertex {shorten(words[0])} is joined to itself, so no colouring is proper."
            )
        vertices.update(ends)
        if len(ends) == 2:
            edges.add((min(ends), max(ends)))
    if not edges:
        raise InputError(f"{name} has no edges. Write two vertices a line, or DIMACS's 'p edge N M' and 'e A B'.")
    return sorted(vertices, key=natural_order), sorted(edges)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), start=1):
        line = re.sub(r"(^|\s)[#%].*|\{.*\}|^sep=.$", "", line).strip()  # comments, and NetworkX's attributes
        separator = next((mark for mark in ";\t," if mark in line), None)
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else line.split()
        words = [cell.strip() for cell in cells if cell.strip()]
        if words:
            yield number, words


def _is_title(lines: list[tuple[int, list[str]]]) -> bool:
    first = lines[0][1][:2]
    rest_are_numbers = len(lines) > 1 and all(word.isdecimal() for _, words in lines[1:] for word in words[:2])
    if rest_are_numbers and not any(word.isdecimal() for word in first):
        return True
    return all(column_key(word).replace("_", "") in _TITLES for word in first)


def _is_counts(lines: list[tuple[int, list[str]]]) -> bool:
    """Programming contests start the list with "N M"."""
    vertices = {word for _, words in lines[1:] for word in words[:2]}
    return lines[0][1] == [str(len(vertices)), str(len(lines) - 1)]
