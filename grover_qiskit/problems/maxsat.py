"""MaxSAT: the total weight of the clauses that an assignment leaves unsatisfied. Hard clauses must hold.

Three formats are read. Each line of the last two starts with its clause's weight.

    CNF              WCNF before 2022        WCNF since
    p cnf 2 2        p wcnf 2 2 100
    1 2 0            100 1 2 0               h 1 2 0       hard, in WCNF
    -1 0             3 -1 0                  3 -1 0
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from operator import xor
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..logic.helpers import every
from ..support.files import PathLike, absolute, read_text
from ..support.messages import plural, shorten, warn
from . import dimacs
from .dimacs import Clause, content_lines, integer
from .objective import Term, check_terms, objective
from .statement import Values, ValueStatement
from .variables import Variable, check_search_bits

Weighted = tuple[int | None, Clause]
"""A clause with its weight, which is None if it is hard."""


def read_file(path: PathLike) -> ValueStatement:
    return read(read_text(path), Path(path).name, {"cnf": absolute(path)})


def read(text: str, name: str, origin: dict[str, Any]) -> ValueStatement:
    count, clauses = _parse(text, name)
    check_terms(len(clauses), name)
    hard = [clause for weight, clause in clauses if weight is None]
    terms = [Term(Fraction(weight), partial(_is_broken, clause)) for weight, clause in clauses if weight is not None]
    size = f"{plural(len(terms), 'soft clause')} and {len(hard):,} hard" if hard else plural(len(terms), "clause")
    measure = "number" if all(term.weight == 1 for term in terms) else "weight"
    statement = objective(
        f"{name}: the {measure} of unsatisfied clauses, among {size}",
        (Variable(f"x{number}", 0, 1, is_flag=True) for number in range(1, count + 1)),
        terms,
        allowed=lambda values: every(~_is_broken(clause, values) for clause in hard),
        origin=origin,
    )
    return replace(statement, read_again=partial(read, text, name, origin))


def _is_broken(clause: Clause, values: Values) -> Any:
    literals = [values[f"x{number}"] if number > 0 else ~values[f"x{-number}"] for number in clause.literals]
    if clause.is_xor and literals:
        return ~reduce(xor, literals)
    return every(~literal for literal in literals)


def _parse(text: str, name: str) -> tuple[int, list[Weighted]]:
    lines = content_lines(text, name)
    place, words = next(lines, (name, ["nothing"]))
    if words[:2] == ["p", "cnf"]:
        count, clauses = dimacs.parse(text, name)
        return count, [(1, clause) for clause in clauses]
    if words[0] != "p":
        return _without_header(text, name)
    if words[1:2] != ["wcnf"] or len(words) not in (4, 5):
        raise InputError(f"{place}: expected 'p cnf N M' or 'p wcnf N M TOP', found {shorten(' '.join(words))!r}.")
    count, promised, *top = (integer(word, place) for word in words[2:])
    if min(count, promised, *top) < 0:
        raise InputError(f"{place}: the header's numbers must not be negative.")
    found = list(_weighted(lines, check_search_bits(count), *top))
    if len(found) != promised:
        warn(f"{name} declares {promised} clauses but holds {len(found)}; all of them are used.")
    return count, found


def _without_header(text: str, name: str) -> tuple[int, list[Weighted]]:
    clauses = list(_weighted(content_lines(text, name), None))
    if all(weight is not None for weight, _ in clauses) and not re.search(r"(?i)\.wcnf\b", name):
        warn(f"{name} has no header, so each line's first number is taken as a weight. A CNF needs 'p cnf N M'.")
    count = max((abs(number) for _, clause in clauses for number in clause.literals), default=0)
    return check_search_bits(count), clauses


def _weighted(lines: Iterator[tuple[str, list[str]]], count: int | None, top: int | None = None) -> Iterator[Weighted]:
    words = ((place, word) for place, line in lines for word in line)
    for started, first in words:
        weight = None if first == "h" else integer(first, started)
        if weight is not None and weight < 0:
            raise InputError(f"{started}: a weight cannot be negative. Without weights, start with 'p cnf N M'.")
        literals = []
        for place, word in words:
            number = integer(word, place)
            if number == 0:
                break
            if count is not None and abs(number) > count:
                raise InputError(f"{place}: variable {abs(number)} is beyond the {count} in the header.")
            literals.append(number)
        else:
            raise InputError(f"{started}: this clause does not end in 0. Is the file cut short?")
        is_hard = weight is None or (top is not None and weight >= top)
        yield None if is_hard else weight, Clause(literals, is_xor=False)
