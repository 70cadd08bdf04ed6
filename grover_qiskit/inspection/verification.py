"""Looking at an oracle without searching: is it right, and what does it cost?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .. import theory
from ..algorithms.runner import chosen_seed, items_of
from ..algorithms.search import stated_share
from ..analysis.results.record import problem_record
from ..analysis.results.search_result import Estimate, Verification
from ..circuits import phase_oracle
from ..circuits.experiments import Amplification, Program
from ..circuits.steps import mark_solutions
from ..errors import check_range
from ..gates import bitslice
from ..gates.cost import toffolis
from ..gates.from_qiskit import read_gates
from ..gates.signs import NotAnOracle, random_inputs, signs
from ..oracles.oracle import oracle_of
from ..problems.problem import Problem
from ..progress import progress

EXHAUSTIVE_BITS = 20
SAMPLED_INPUTS = 2**17


def verify(problem: Problem, *, seed: int | None = None) -> Verification:
    """Run the phase oracle's circuit on every input, against the predicate evaluated without it.

    Signs and work qubits are both checked. Above 20 bits, 131,072 random inputs and any marked strings
    are checked instead. A user's own oracle is its own predicate, so only its form can be checked.
    """
    bits, exhaustive = problem.num_search_qubits, items_of(problem) <= 2**EXHAUSTIVE_BITS
    circuit, has_predicate, checked, fault = phase_oracle(problem), not oracle_of(problem).own, 0, None

    def batches() -> Iterator[bitslice.Batch]:
        if exhaustive:
            yield from (bitslice.block(bits, number) for number in range(2 ** max(0, bits - bitslice.BLOCK_BITS)))
        else:
            marked = [int(string, 2) for string in (problem._source or {}).get("marked", ())]
            drawn = random_inputs(np.random.default_rng(chosen_seed(seed)), bits, SAMPLED_INPUTS)
            yield bitslice.batch_of(marked + drawn, bits)

    with progress("Verifying", 2**bits if exhaustive else SAMPLED_INPUTS) as advance:
        try:
            found = signs(read_gates(circuit, limit=math.inf), bits, circuit.num_qubits)
            if abs(math.sin(found.zero_phase)) > 1e-6:
                raise NotAnOracle(0, None, "gives a phase that is neither +1 nor -1", bits)
            for batch in batches():
                for index, is_flipped in zip(batch.inputs, found.negated(batch).tolist()):
                    if has_predicate and problem._check(index) != is_flipped:
                        raise NotAnOracle(index, None, "gives the wrong sign", bits)
                    if (checked := checked + 1) % 1024 == 0:
                        advance(1024)
        except NotAnOracle as error:
            fault = error
    return Verification(
        verified=fault is None,
        exhaustive=exhaustive,
        inputs_checked=checked,
        counterexample=format(fault.index, f"0{bits}b") if fault else None,
        fault=fault.what if fault else None,
        problem=problem_record(problem),
    )


def estimate(problem: Problem, *, num_solutions: int | None = None, iterations: int | None = None) -> Estimate:
    """Count a search's qubits, gates and depth, without simulating or unrolling it.

    Where the number of solutions is unknown, the iterations are those for one.
    """
    share = stated_share(problem, num_solutions) or 1 / items_of(problem)
    iterations = (
        theory.best_iterations(share) if iterations is None else check_range("iterations", iterations, 0, 2**500)
    )
    oracle, whole = oracle_of(problem), Amplification(problem, iterations)
    call = mark_solutions(oracle, math.pi, oracle.width)
    return Estimate(
        num_search_qubits=problem.num_search_qubits,
        iterations=iterations,
        num_solutions=num_solutions or problem.num_solutions,
        ideal_probability=theory.success_probability(share, iterations),
        circuit=whole.size(),
        toffolis=sum(toffolis(gates) * repeats for gates, repeats in whole.program().blocks),
        oracle=Program([(call, 1)], range(problem.num_search_qubits)).size(),
        oracle_toffolis=toffolis(call),
        problem=problem_record(problem),
    )
