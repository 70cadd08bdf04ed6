"""Looking at an oracle without searching: is it right, and what does it cost?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..analysis.results.inspection_results import Verification
from ..analysis.results.record import problem_record
from ..circuits import phase_oracle
from ..gates import bitslice
from ..gates.from_qiskit import read_gates
from ..gates.signs import NotAnOracle, signs
from ..oracles.choice import oracle_of
from ..problems.problem import Problem, items_of
from ..progress import progress
from ..randomness import chosen_seed, random_inputs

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
