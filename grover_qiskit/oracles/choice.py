"""Compiling a problem's oracle in several styles, and choosing one."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from ..errors import InputError
from ..gates.gate import Gate, controlled
from ..problems.function import Function
from ..problems.problem import OwnOracle, Problem
from ..problems.readers.own_oracle import phase_gates
from .compiler import Computation, Style, compile_predicate, compile_word
from .oracle import Oracle

MAX_GATES_TO_RETRY = 100_000  # a larger computation is compiled once, in the first style


def oracle_of(problem: Problem) -> Oracle:
    """Return the oracle with the least qubits times gates, or the fewest gates within ``max_qubits``."""
    if "oracle" not in problem._cache:
        problem._cache["oracle"] = _choose(partial(oracle_choices, problem), 1, problem._max_qubits)
    oracle: Oracle = problem._cache["oracle"]
    return oracle


def oracle_choices(problem: Problem, thorough: bool) -> list[Oracle]:
    """Return the oracle compiled in several styles; ``thorough`` also tries the narrow, costly ones."""
    logic = problem._logic
    if (key := ("choices", thorough)) not in problem._cache:
        if isinstance(logic, OwnOracle):
            problem._cache[key] = [_own_oracle(logic, problem.num_search_qubits)]
        else:
            build = partial(compile_predicate, logic.network, logic.output)
            problem._cache[key] = _styled(build, problem.num_search_qubits, thorough)
    choices: list[Oracle] = problem._cache[key]
    return choices


def value_oracle_of(function: Function) -> Oracle:
    """Return the oracle whose outputs are the function's bits."""
    build = partial(compile_word, function._word.network, function._word.bits)
    choices = partial(_styled, build, function.num_search_qubits)
    return _choose(choices, len(function._word.bits), function._max_qubits)


def _styled(build: Callable[[Style], Computation], num_inputs: int, thorough: bool) -> list[Oracle]:
    plain = build(Style())
    work = plain.width - num_inputs
    if not work or len(plain.gates) > MAX_GATES_TO_RETRY:
        return [Oracle(plain)]
    styles = [Style(split=True), Style(segment=math.isqrt(work) + 1)]
    if thorough:
        sizes = sorted({round(1.4**power) for power in range(int(math.log(work, 1.4)) + 1)})
        styles += [Style(segment=size, anywhere=anywhere) for size in sizes for anywhere in (False, True)]
    return [Oracle(computation) for computation in (plain, *map(build, styles))]


def _choose(choices: Callable[[bool], list[Oracle]], outputs: int, max_qubits: int | None) -> Oracle:
    def width(oracle: Oracle) -> int:
        return oracle.width + outputs if oracle.own is None else oracle.width - oracle.own.is_phase

    oracles = choices(max_qubits is not None)
    if max_qubits is None:
        return oracles[0] if len(oracles) == 1 else min(oracles, key=lambda o: width(o) * o.cost)
    if fitting := [oracle for oracle in oracles if width(oracle) <= max_qubits]:
        return min(fitting, key=lambda oracle: (oracle.cost, oracle.width))
    raise InputError(
        f"The oracle does not fit on {max_qubits} qubits. The least width that the compiler reaches is "
        f"{min(map(width, oracles))}: raise --max-qubits to that."
    )


def _own_oracle(own: OwnOracle, num_bits: int) -> Oracle:
    width, compute = num_bits + own.num_work, own.gates
    if own.is_phase:  # a controlled Z_f between two H gates writes f(x) onto the control
        compute = [Gate("h", (width,)), *controlled(own.gates, width), Gate("h", (width,))]
        width += 1
    return Oracle(Computation(compute, width, [[((width - 1, True),)]]), own, phase_gates(own, num_bits))
