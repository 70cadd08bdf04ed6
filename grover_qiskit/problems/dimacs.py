"""DIMACS CNF files, with CryptoMiniSat's XOR lines."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..errors import InputError
from ..logic.formula import Formula
from ..logic.network import Network
from ..support.messages import plural, shorten, warn
from .statement import Statement
from .variables import Variable, check_search_bits


class Clause(NamedTuple):
    literals: list[int]
    is_xor: bool


def read(*, text: str, name: str) -> Statement:
    count, clauses = parse(text, name)
    network = Network(count)

    def check(index: int) -> bool:
        for literals, is_xor in clauses:
            true = sum((index >> abs(number) - 1 & 1) == (number > 0) for number in literals)
            if not (true % 2 if is_xor else true):
                return False
        return True

    return Statement(
        description=f"{name}: {plural(count, 'variable')}, {plural(len(clauses), 'clause')}",
        variables=tuple(Variable(f"x{number}", 0, 1, is_flag=True) for number in range(1, count + 1)),
        logic=Formula(network, _all_hold(clauses, network)),
        check=check,
        build=partial(_all_hold_for_any_signs, clauses),
        source={"kind": "dimacs", "text": text, "name": name},
    )


def _all_hold(clauses: Sequence[Clause], network: Network) -> int:
    return network.all_of([_holds(clause, network) for clause in clauses])


def _holds(clause: Clause, network: Network) -> int:
    literals = [
        network.parity([network.inputs[abs(number) - 1], network.datum(number < 0)]) for number in clause.literals
    ]
    return network.parity(literals) if clause.is_xor else network.any_of(literals)


def _all_hold_for_any_signs(clauses: Sequence[Clause], network: Network) -> int:
    """No input breaks two different clauses on the same variables, so XOR can stand in for their OR.

    A clause that repeats an earlier one would cancel it, so it is switched off: one more bit of data.
    """
    conditions = []
    alike: dict[frozenset[int], list[Clause]] = defaultdict(list)
    for clause in clauses:
        variables = frozenset(map(abs, clause.literals))
        if clause.is_xor or len(variables) < max(2, len(clause.literals)):
            conditions.append(_holds(clause, network))
        else:
            alike[variables].append(clause)
    for first, *others in alike.values():
        seen = {frozenset(first.literals)}
        broken = [_holds(first, network) ^ 1]
        for clause in others:
            is_repeat = network.datum(frozenset(clause.literals) in seen)
            broken.append(network.all_of([_holds(clause, network) ^ 1, is_repeat ^ 1]))
            seen.add(frozenset(clause.literals))
        conditions.append(network.parity(broken) ^ 1)
    return network.all_of(conditions)


def content_lines(text: str, name: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the place and the lower-case words of each DIMACS line, without blanks and comments."""
    for number, line in enumerate(text.lower().replace("\u2212", "-").split("\n"), start=1):
        # A comment starts with c: at the start of the line, or after a number.
        if words := re.split(r"^\s*[c#]|(?<=\d)\s*[c#]", line, maxsplit=1)[0].split():
            yield f"{name}, line {number}", words


def integer(word: str, place: str) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,20}", word):
        raise InputError(f"{place}: expected a whole number, found {shorten(word)!r}.")
    return int(word)


def header(lines: Iterator[tuple[str, list[str]]], name: str, *formats: str) -> tuple[int, int]:
    """Take the ``p FORMAT A B`` line, and return A and B."""
    place, words = next(lines, (name, ["nothing"]))
    if len(words) != 4 or words[0] != "p" or words[1] not in formats:
        raise InputError(f"{place}: expected the header 'p {formats[0]} N M', found {shorten(' '.join(words))!r}.")
    first, second = (integer(word, place) for word in words[2:])
    if min(first, second) < 0:
        raise InputError(f"{place}: the header's counts must not be negative.")
    return first, second


def parse(text: str, name: str) -> tuple[int, list[Clause]]:
    lines = content_lines(text, name)
    count, promised = header(lines, name, "cnf")
    check_search_bits(count)
    clauses: list[Clause] = []
    literals: list[int] = []
    is_xor = False
    started = name
    empty = None
    for place, words in lines:
        if words == ["%"]:  # SATLIB ends its files with % and a stray 0
            if extra := next((where for where, rest in lines if rest != ["0"]), None):
                raise InputError(f"{extra}: text follows the closing '%'. Remove one of the two.")
            break
        for word in re.findall(r"x|[^\sx]+", " ".join(words)):
            if word == "x" and not literals and not is_xor:
                is_xor = True
                started = place
                continue
            number = integer(word, place)
            if number == 0:
                if not literals and empty is None:
                    empty = place
                clauses.append(Clause(literals, is_xor))
                literals = []
                is_xor = False
            elif abs(number) > count:
                raise InputError(f"{place}: variable {abs(number)} is beyond the {count} in the header.")
            else:
                started = started if literals else place
                literals.append(number)
    if literals or is_xor:
        if len(clauses) + 1 != promised:
            raise InputError(f"{started}: this clause does not end in 0. Is the file cut short?")
        warn(f"{started}: the last clause does not end in 0, and was read as it stands.")
        clauses.append(Clause(literals, is_xor))
    if len(clauses) != promised:
        if empty:
            raise InputError(f"{empty}: a lone 0 is an empty clause or a stray mark, and the count is off.")
        warn(f"{name} declares {promised} clauses but holds {len(clauses)}; all of them are used.")
    return count, clauses
