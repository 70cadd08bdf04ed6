"""Compiling a problem's oracle in several styles, and choosing one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain

from ..errors import InputError
from ..gates.gate import Gate, controlled
from ..logic.formula import Formula
from ..logic.network import Network
from ..problems.function import Function
from ..problems.imported.checks import phase_gates
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..problems.statement import OwnOracle
from ..support.options import option
from ..support.progress import progress
from .compiler import Computation, Style, Term, compile_predicate, compile_word
from .logic_choice import rewritten_logic, stated_logic
from .oracle import Oracle, exclusive
from .qrom import Lookup, has_product_lookups

MAX_GATES_TO_RETRY = 100_000  # a larger computation is compiled for the fewest gates, unless it must be narrower
LARGE_SEGMENTS = (3, 6, 12)  # the numbers of segments that are tried for it then
STATEVECTOR_QUBITS = 32  # an oracle that can be simulated gate by gate is not widened for the sake of its lookups
SEGMENT_GROWTH = 1.4  # between the segment sizes that a thorough search tries


@once_per_problem
def oracle_of(problem: Problem) -> Oracle:
    """Return the oracle with the least qubits times gates, or the fewest gates within ``max_qubits``."""
    max_qubits = problem.statement.max_qubits
    return _choose(oracle_choices(problem, max_qubits is not None), max_qubits)


@once_per_problem
@progress("Building the oracle")
def oracle_choices(problem: Problem, thorough: bool) -> list[Oracle]:
    """Return the oracle compiled in several styles; ``thorough`` also tries the narrow, costly ones."""
    stated = stated_logic(problem)
    if stated is None:
        assert isinstance(problem.statement.logic, OwnOracle)
        return [own_oracle(problem.statement.logic, problem.num_search_qubits)]
    logics = [stated]
    rewritten = rewritten_logic(problem)
    if rewritten is not None and thorough:  # the stated logic may fit on fewer qubits
        logics = [rewritten, stated]
    elif rewritten is not None:
        logics = [min(rewritten, stated, key=_plain_cost)]
    return [
        Oracle.of_logic(logic, computation)
        for logic in logics
        for computation in _in_styles(partial(compile_predicate, logic), logic.network, problem, thorough)
    ]


@once_per_problem
def shortest_oracle(problem: Problem) -> Oracle:
    """Return the oracle with the fewest gates of any size, for a simulation to which work qubits cost nothing."""
    logics = [logic for logic in (stated_logic(problem), rewritten_logic(problem)) if logic]
    if problem.statement.max_qubits is not None or not logics:
        return oracle_of(problem)
    oracles = (Oracle.of_logic(logic, compile_predicate(logic, Style())) for logic in logics)
    return min(oracles, key=lambda oracle: sum(len(gate.qubits) > 1 for gate in oracle.computation.gates))


def _plain_cost(logic: Formula) -> int:
    return Oracle(compile_predicate(logic, Style(split=True))).cost


def listed_strings(oracle: Oracle, num_bits: int) -> Sequence[Term] | None:
    """Return the strings that an oracle marks, if it is no more than a list of them."""
    (terms,) = oracle.computation.outputs
    are_whole = all(len(term) == num_bits for term in terms)
    return terms if terms and are_whole and exclusive(terms) and not oracle.for_any_data.computation.gates else None


def marked_terms(problem: Problem) -> Sequence[Term] | None:
    return listed_strings(oracle_of(problem), problem.num_search_qubits)


@progress("Building the oracle")
def value_oracle_of(function: Function) -> Oracle:
    """Return the oracle whose outputs are the function's bits."""
    statement = function.statement
    build = partial(compile_word, statement.word.network, statement.word.bits)
    choices = _in_styles(build, statement.word.network, function, statement.max_qubits is not None)
    return _choose(list(map(Oracle, choices)), statement.max_qubits)


def _in_styles(
    build: Callable[[Style], Computation], network: Network, source: Problem | Function, thorough: bool
) -> list[Computation]:
    plain = build(Style())
    work_qubits = plain.width - source.num_search_qubits
    if not work_qubits:
        return [plain]
    lookups = []
    if (thorough or plain.width > STATEVECTOR_QUBITS) and has_product_lookups(network):
        lookups = [Style(lookup=Lookup.PRODUCTS), Style(lookup=Lookup.CLEARED_PRODUCTS)]
    if len(plain.gates) > MAX_GATES_TO_RETRY:
        return _first_that_fits(build, plain, lookups, source)
    square_root = math.isqrt(work_qubits) + 1
    styles = [Style(split=True), Style(segment=square_root), Style(segment=square_root, split=True), *lookups]
    if thorough:
        powers = range(int(math.log(work_qubits, SEGMENT_GROWTH)) + 1)
        for size in sorted({round(SEGMENT_GROWTH**power) for power in powers}):
            styles += [Style(segment=size), Style(segment=size, anywhere=True)]
    return [plain, *map(build, styles)]


def _first_that_fits(
    build: Callable[[Style], Computation], plain: Computation, lookups: list[Style], source: Problem | Function
) -> list[Computation]:
    """A large computation takes seconds in each style, so go from few gates to few qubits, and stop early."""
    work_qubits = plain.width - source.num_search_qubits
    segments = [Style(segment=work_qubits // count + 1, anywhere=True) for count in LARGE_SEGMENTS]
    max_qubits = source.statement.max_qubits or math.inf
    tried = []
    for computation in chain(map(build, lookups), [plain], map(build, segments)):
        tried.append(computation)
        if _qubits_needed(Oracle(computation)) <= max_qubits:
            break
    return tried


def _qubits_needed(oracle: Oracle) -> int:
    if oracle.own is None:
        return oracle.width + len(oracle.computation.outputs)
    if oracle.own.is_phase:  # its last qubit is there only for turning it into a bit oracle
        return oracle.width - 1
    return oracle.width


def _choose(oracles: list[Oracle], max_qubits: int | None) -> Oracle:
    if max_qubits is None:
        if len(oracles) == 1:  # counting the gates of a large table takes time
            return oracles[0]
        return min(oracles, key=lambda oracle: _qubits_needed(oracle) * oracle.cost)
    fitting = [oracle for oracle in oracles if _qubits_needed(oracle) <= max_qubits]
    if not fitting:
        raise InputError(
            f"The oracle does not fit on {max_qubits} qubits. The least width that the compiler reaches is "
            f"{min(map(_qubits_needed, oracles))}: raise {option('max_qubits')} to that."
        )
    return min(fitting, key=lambda oracle: (oracle.cost, oracle.width))


def own_oracle(own: OwnOracle, num_bits: int) -> Oracle:
    width = num_bits + own.num_work
    compute = own.gates
    if own.is_phase:  # a controlled Z_f between two H gates writes f(x) onto the control
        compute = [Gate("h", (width,)), *controlled(own.gates, width), Gate("h", (width,))]
        width += 1
    last_qubit_is_1 = ((width - 1, True),)
    return Oracle(Computation(compute, width, [[last_qubit_is_1]]), own, phase_gates(own, num_bits))
