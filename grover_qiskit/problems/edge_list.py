"""Lists of edges, as graph tools and spreadsheets save them."""

from __future__ import annotations

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..support.messages import shorten, warn
from .tables.columns import is_placeholder, number_of
from .tables.spreadsheet import SEARCHED_ROWS, column_key
from .variables import natural_order

_TITLE = re.compile(r"(source|target|from|to|src|dst)(node)?(id)?|(node|vertex)[12]")
_NOT_DATA = re.compile(r"(^|\s)[#%].*|\{.*\}|^sep=.$|^```\w*$")  # comments, NetworkX's attributes, fences
_ATTRIBUTES = re.compile(r"\{(.*:.*)?\}")  # a dictionary
WEIGHT_TITLES = ("weight", "weights", "edge_weight", "w", "value", "cost", "capacity", "distance", "length")
_ATTRIBUTE = re.compile(r"""[{,]\s*['"]+(\w+)['"]+\s*:\s*(?:np\.\w+\()?([^\s,})]+)""")
_QUOTED = re.compile(r'"[^"]*"')


class Line(NamedTuple):
    number: int
    cells: list[str]
    separator: str | None  # None for spaces
    attribute: str | None = None  # the weight among NetworkX's attributes

    @property
    def words(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def titled(self) -> list[int]:
        """The positions of the cells that read like `source` and `target`."""
        return [i for i, cell in enumerate(self.cells) if _TITLE.fullmatch(column_key(cell).replace("_", ""))]


class Edge(NamedTuple):
    """As it is listed: it may repeat another, or be a loop."""

    ends: tuple[str, str]
    line: int
    weight: str | None
    separator: str | None = None


def with_names_quoted(text: str, name: str) -> str:
    """Put in quotes each cell whose #, % or braces are part of a name, such as ``Gate #5``, ``5 %`` or ``Lot {7}``.

    Outside quotes, ``_lines`` takes all of those for comments. Stored problems rely on that, so it is the text that is
    made plain, before it is stored.
    """
    split = list(_lines(text, name))
    usual = next((line.separator for line in (_header(split), *split) if line and line.separator), "")
    lines = []
    for number, line in enumerate(text.split("\n"), start=1):
        masked = _masked(line)
        if _NOT_DATA.search(masked) and not re.match(r"\s*[#%]|sep=.$|```", line):
            line = _with_cells_quoted(line, masked, usual, f"{name}, line {number}")
        lines.append(line)
    return "\n".join(lines)


def _with_cells_quoted(line: str, masked: str, usual: str, place: str) -> str:
    data_end = _start_of_comment(masked, usual)
    separator = next((mark for mark in usual + ";\t," if mark in masked[:data_end]), None)
    cells = list(re.finditer(rf"[^{separator}]+" if separator else r"\S+", masked[:data_end]))
    last = line[cells[-1].start() : data_end].strip() if cells else ""
    is_comment = masked[data_end:].lstrip().startswith(("#", "%"))
    if separator and is_comment and not (last.endswith('"') or _is_weight(last)):
        warn(
            f"{place}: {shorten(line[data_end:])!r} is taken as a comment. If it is part of a name, put that in quotes."
        )
    for cell in reversed(cells):
        if cell[0].count("{") > cell[0].count("}") and "}" in masked[cell.end() : data_end]:
            raise InputError(f"{place}: a name in braces holds a separator. Put it in quotes.")
        if _NOT_DATA.search(cell[0]):
            escaped = line[cell.start() : cell.end()].strip().replace('"', '""')
            line = f'{line[: cell.start()]}"{escaped}"{line[cell.end() :]}'
    return line


def _start_of_comment(masked: str, usual: str) -> int:
    """Return where a comment or NetworkX's attributes begin, or else the line's length.

    ``usual`` is the file's separator, or empty for spaces.
    """
    for mark in re.finditer(r"(?<=\s)[#%]|\{", masked):
        before, rest = masked[: mark.start()], masked[mark.start() :]
        if _ATTRIBUTES.match(rest):
            return mark.start()
        ends_a_cell = (usual and usual in rest) or re.match(r"[#%]\S*\s*[;\t,]", rest)
        is_in_first_cell = ends_a_cell and not re.search(r"[;\t,]", before)
        ends_a_name = re.match(r"(#\d\S*|%)\s*($|[;\t,])", rest)
        follows_an_edge = re.fullmatch(r"\s*[^\s;,]+( +[^\s;,]+)+\s*", before) and not is_in_first_cell
        if mark[0] != "{" and (follows_an_edge or not (is_in_first_cell or ends_a_name)):
            return mark.start()
    return len(masked)


def _masked(line: str) -> str:
    """Blank out what is quoted, so that a mark in there is neither a comment nor a separator."""
    return _QUOTED.sub(lambda quoted: "_" * len(quoted[0]), line)


def parse_edge_list(text: str, name: str, *, strict: bool = False) -> tuple[list[str], list[tuple[str, str]]]:
    """Return the vertices and the distinct edges of a graph that is to be coloured."""
    vertices, edges = listed_edges(text, name, strict=strict)
    return vertices, distinct_pairs(edges, name)


def distinct_pairs(edges: Sequence[Edge], name: str, *, key: Callable[[str], Any] = str) -> list[tuple[str, str]]:
    """``key`` orders the vertices."""
    for (a, b), line, *_ in edges:
        if a == b:
            shown = shorten(re.sub(r"^v(?=\d+$)", "", a))
            raise InputError(f"{name}, line {line}: vertex {shown} is joined to itself, so no colouring is proper.")
    pairs = {(min(edge.ends, key=key), max(edge.ends, key=key)) for edge in edges}
    return sorted(pairs, key=lambda pair: list(map(key, pair)))


def listed_edges(text: str, name: str, *, strict: bool, is_weighted: bool = False) -> tuple[list[str], list[Edge]]:
    """Return the vertices' names in natural order, and the edges. A vertex that is a number n is named vn.

    A row such as ``C,`` is refused if ``strict``, and is otherwise a lone vertex.
    """
    lines = list(_lines(text, name))
    header = _header(lines)
    if header:
        lines = [line for line in _lines(text, name, header.separator) if line.number > header.number]
    elif len(lines) > 1:
        lines = lines[1:] if _starts_with_no_edge(lines, name) else lines
        _warn_of_neighbour_lists(lines, name)
    vertices = set()
    edges = []
    column = _weight_column(header, lines, name) if header and is_weighted else None
    for line in lines:
        words = _ends(line, header, name)
        if strict and line.separator and len(words) == 1:
            raise InputError(
                f"{name}, line {line.number}: {shorten(words[0])!r} lacks a second vertex. Mend it or, for a vertex "
                "without edges, leave the name alone on its line."
            )
        if is_weighted:  # pandas writes 1.0 in a column that also has decimals, and NumPy 1.000e+00
            words = [f"{float(word):.0f}" if _is_whole_float(word) else word for word in words]
        ends = [f"v{int(word)}" if re.fullmatch(r"[0-9]{1,18}", word) else word for word in words]
        vertices.update(ends)
        if len(ends) == 2:
            edges.append(Edge((ends[0], ends[1]), line.number, _weight(line, header, column), line.separator))
    if not edges:
        raise InputError(f"{name} has no edges. Write two vertices a line, or DIMACS's 'p edge N M' and 'e A B'.")
    _warn_of_near_twins(vertices, name)
    return sorted(vertices, key=natural_order), edges


def _is_whole_float(word: str) -> bool:
    return bool(re.fullmatch(r"\d{1,9}\.(0+|\d+e\+0\d)", word)) and float(word).is_integer()


def _weight_column(header: Line, lines: list[Line], name: str) -> int | None:
    titles = list(map(column_key, header.cells))
    column = next((titles.index(title) for title in WEIGHT_TITLES if title in titles), None)
    others = [place for place in range(len(titles)) if place not in header.titled[:2]]
    numeric = [place for place in others if any(_is_weight("".join(line.cells[place : place + 1])) for line in lines)]
    if column is None and numeric:
        shown = shorten(header.cells[numeric[-1]])
        warn(f"{name} has no column named weight, so each edge weighs 1. To use {shown!r}, give it that name.")
    return column


def _weight(line: Line, header: Line | None, column: int | None) -> str | None:
    if header and len(line.cells) == len(header.cells):
        return line.attribute if column is None else line.cells[column] or None
    return line.words[2] if len(line.words) > 2 else line.attribute


def _lines(text: str, name: str, usual: str | None = None) -> Iterator[Line]:
    """Split each line that holds something. The header's separator goes first, since names may hold the others."""
    for number, whole in enumerate(unicodedata.normalize("NFC", text).split("\n"), start=1):
        line = whole
        for found in reversed(list(_NOT_DATA.finditer(_masked(whole)))):
            line = line[: found.start()] + line[found.end() :]
        bare = _QUOTED.sub("_", line).strip()
        separator = next((mark for mark in (usual or "") + ";\t," if mark in bare), None)
        if re.search(r'(^|[,;\t])\s*"', bare):
            raise InputError(f"{name}, line {number}: a quote is never closed. Keep each edge on one line.")
        if separator:
            cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        else:
            cells = [quoted or plain for quoted, plain in re.findall(r'"([^"]+)"(?!\S)|(\S+)', line)]
        if any(cells):
            yield Line(number, cells, separator, weight_among(dict(_ATTRIBUTE.findall(whole))))


def weight_among(attributes: Mapping[Any, Any]) -> Any:
    by_title = {str(title).lower(): value for title, value in attributes.items()}
    return next((by_title[title] for title in WEIGHT_TITLES if title in by_title), None)


def _header(lines: list[Line]) -> Line | None:
    """Return the line that names the two columns of vertices. In a table, titles may stand above it."""
    for above, line in enumerate(lines[:SEARCHED_ROWS]):
        if len(line.titled) >= 2 and (line.separator or not above):
            return line
        if line.separator and len(line.words) > 1:
            break
    return None


def _ends(line: Line, header: Line | None, name: str) -> list[str]:
    """Return an edge's two vertices, or a lone vertex."""
    words = line.words
    if header and len(line.cells) == len(header.cells):
        ends = [line.cells[position] for position in header.titled[:2]]
        if len(words) == 1 and any(ends):
            return words
    elif header and header.titled[:2] != [0, 1] and len(header.words) > 2:
        raise InputError(f"{name}, line {line.number}: {len(line.cells)} cells under {len(header.cells)} column names.")
    elif len(words) > 3 or (len(words) == 3 and not _is_weight(words[2])):
        raise InputError(
            f"{name}, line {line.number}: expected two vertices and a weight at most, found "
            f"{shorten(' '.join(words))!r}. With more columns, name two of them source and target in a header."
        )
    else:
        return words[:2]
    if not all(ends):
        raise InputError(f"{name}, line {line.number}: {shorten(' '.join(words))!r} lacks a vertex. Mend or delete it.")
    return ends


def _is_weight(word: str) -> bool:
    is_gap = is_placeholder(word) and len(word) > 1  # a lone x is more likely a third vertex
    return is_gap or any(number_of(word, mark) is not None for mark in ".,")


def _starts_with_no_edge(lines: list[Line], name: str) -> bool:
    """Say whether the first line is a title or a count, and warn where that is in doubt."""
    first = lines[0].words
    place = f"{name}, line {lines[0].number}"
    vertices = {word for line in lines[1:] for word in line.words[:2]}
    are_numbers = all(word.isdecimal() for word in vertices)
    if are_numbers and not any(word.isdecimal() for word in first[:2]):
        return True
    if len(first) == 1:
        return bool(lines[0].titled)
    if first == [str(len(vertices)), str(len(lines) - 1)]:  # programming contests start the list with "N M"
        warn(f"{place} is taken as the numbers of vertices and edges, and not as an edge.")
        return True
    if are_numbers and first[1:] == [str(len(lines) - 1)] and first[0] == max(first[0], *vertices, key=natural_order):
        warn(f"{place} is taken as an edge. If it holds the numbers of vertices and edges, delete it.")
    elif vertices.isdisjoint(first[:2]) and not any(word.isdecimal() for word in first[:2]):
        warn(
            f"{place} is taken as an edge, though no other line names {shorten(first[0])!r} or {shorten(first[1])!r}. "
            "If it is a header, write source and target there."
        )
    return False


def _warn_of_neighbour_lists(lines: list[Line], name: str) -> None:
    """Weights go with every edge. Where only some lines have a third word, it may be a second neighbour."""
    longer = [line for line in lines if len(line.words) == 3]
    if longer and any(len(line.words) == 2 for line in lines) and all(line.words[2].isdecimal() for line in longer):
        warn(
            f"{name}, line {longer[0].number}: the third number is taken as a weight, though other edges have none. "
            "If it is a neighbour, write one edge a line."
        )


def _warn_of_near_twins(vertices: set[str], name: str) -> None:
    """Other punctuation than a final full stop is left alone, since it tells C from C++, and 1.5 from 15."""
    spellings: dict[str, str] = {}
    for vertex in sorted(vertices):
        plain = unicodedata.normalize("NFKC", vertex).casefold().rstrip(".")
        other = spellings.setdefault(plain, vertex)
        if other != vertex:
            only_case = other.casefold() == vertex.casefold()
            difference = "letter case" if only_case else "a final full stop or the form of their characters"
            pair = f"{shorten(other)!r} and {shorten(vertex)!r}"
            warn(f"{name}: {pair} differ only in {difference}, and are two vertices.")
            return
