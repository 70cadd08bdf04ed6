"""Is the oracle right? Its circuit is run on basis states, beside the predicate in plain Python."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from ..analysis.results.inspection import Verification
from ..analysis.results.record import problem_record
from ..circuits.builders import phase_oracle
from ..gates import bitslice
from ..gates.from_qiskit import read_gates
from ..gates.signs import NotAnOracle, signs
from ..problems.problem import Problem, items_of
from ..problems.statement import OwnOracle
from ..support.progress import progress
from ..support.randomness import chosen_seed, random_inputs
from ..support.validation import check_kind, check_range

EXHAUSTIVE_BITS = 20
SAMPLED_INPUTS = 2**17
MAX_LISTED_INPUTS = 2**20
INPUTS_PER_TICK = 1024  # of the progress bar


def verify(
    problem: Problem, *, seed: int | None = None, synthesis: str | None = None, inputs: Iterable[int] | None = None
) -> Verification:
    """Run the phase oracle's circuit on every input, and check its signs and its work qubits.

    Above 20 bits, 131,072 random inputs and any marked strings are checked instead. A user's own oracle is its
    own predicate, so only its form can be checked.

    Args:
        problem: Whose oracle to check.
        seed: Makes the random inputs repeatable.
        synthesis: ``"optimised"``, ``"blind"``, ``"literal"`` or ``"enumerated"``, as in ``Problem.with_synthesis``.
        inputs: Check only these bit strings, given as integers. Random inputs miss a rare solution, so list it here.

    Returns:
        Whether it passed; if not, an input that shows the fault.

    Raises:
        InputError: An input is out of range, or the oracle does not fit the problem's ``max_qubits``.

    Example:
        >>> result = verify(Problem.from_expression("x * x == 9", x=4))
        >>> result.verified, result.inputs_checked
        (True, 16)
    """
    check_kind(problem, Problem)
    problem = problem.with_synthesis(synthesis)
    bits = problem.num_search_qubits
    exhaustive = inputs is None and items_of(problem) <= 2**EXHAUSTIVE_BITS
    sample = [] if exhaustive else _sample(problem, inputs, seed)
    batches = bitslice.all_blocks(bits) if exhaustive else [bitslice.batch_of(sample, bits)]
    checked = 0
    fault = None
    with progress("Verifying", 2**bits if exhaustive else len(sample)) as advance:
        try:
            for _ in _checked_inputs(problem, batches):
                checked += 1
                if checked % INPUTS_PER_TICK == 0:
                    advance(INPUTS_PER_TICK)
        except NotAnOracle as error:
            fault = error
    return Verification(
        verified=fault is None,
        exhaustive=exhaustive,
        inputs_checked=checked,
        counterexample=format(fault.index, f"0{bits}b") if fault else None,
        fault=fault.what if fault else None,
        has_predicate=not isinstance(problem.statement.logic, OwnOracle),
        problem=problem_record(problem),
    )


def _sample(problem: Problem, inputs: Iterable[int] | None, seed: int | None) -> list[int]:
    bits = problem.num_search_qubits
    if inputs is None:
        drawn = random_inputs(np.random.default_rng(chosen_seed(seed)), bits, SAMPLED_INPUTS)
        return [*problem.statement.marked, *drawn]
    listed = [check_range("An input", index, 0, 2**bits - 1) for index in islice(inputs, MAX_LISTED_INPUTS + 1)]
    check_range("The number of inputs", len(listed), 1, MAX_LISTED_INPUTS)
    return listed


def _checked_inputs(problem: Problem, batches: Iterable[bitslice.Batch]) -> Iterator[int]:
    """Yield each input once it has passed, and raise ``NotAnOracle`` at the first that does not."""
    bits = problem.num_search_qubits
    circuit = phase_oracle(problem)
    has_predicate = not isinstance(problem.statement.logic, OwnOracle)
    found = signs(read_gates(circuit, limit=math.inf), bits, circuit.num_qubits)
    if not found.is_real:
        raise NotAnOracle(0, None, "gives a phase that is neither +1 nor -1", bits)
    for batch in batches:
        for index, is_negated in zip(batch.inputs, found.negated(batch).tolist()):
            if has_predicate and problem.statement.check(index) != is_negated:
                raise NotAnOracle(index, None, "gives the wrong sign", bits)
            yield index
