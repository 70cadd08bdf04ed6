"""Choosing how to simulate a device circuit's noise, and doing it. Every method runs the circuit's own gates."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from qiskit import ClassicalRegister

from ..errors import InputError
from ..support.options import command, option
from ..support.randomness import simulator_seed
from .aer import simulate
from .noise import NoisyCircuit, for_aer

Method = Literal["density_matrix", "statevector", "dense", "sparse"]
"""The first two are Aer's."""

SMALL_QUBITS = 6  # up to here Aer is done before our compiled code has loaded
MAX_DENSITY_QUBITS = 11
MAX_DENSE_QUBITS = 20
MAX_SPARSE_QUBITS = 62
MAX_SPARSE_SEARCH_BITS = 20
MAX_SECONDS = 1800

# Rough costs on one core. They only choose a method, and refuse what would take hours.
# Compiling an engine is charged to every run, as a share. To charge it only when it is due would make the method, and
# so a seed's counts, depend on what is in the cache.
RUNS_PER_COMPILING = 10
DENSE_COMPILING_SECONDS = 2.0
SPARSE_COMPILING_SECONDS = 10.0
SECONDS_PER_SHOT_AND_GATE = 3e-7
DENSE_SECONDS = 6e-10  # for an amplitude and a two-qubit gate
SPARSE_SECONDS = 2e-9  # the same, for each value of the search bits
SPARSE_SECONDS_PER_QUBIT = 8e-8
THIN_ROWS = 8
AER_AMPLITUDE_SECONDS = 3e-8  # for an amplitude and a two-qubit gate, with the pulses and waits around it
AER_SHOT_OVERHEAD = 512  # a shot costs Aer at least as much as this many amplitudes


class Size(NamedTuple):
    qubits: int
    search_bits: int
    two_qubit_gates: int


def quickest_method(size: Size, shots: int, *, drifts: bool) -> tuple[Method, float]:
    """Return the method with its time in seconds, or refuse a simulation that would take too long."""
    gates = max(1, size.two_qubit_gates)
    seconds: dict[Method, float] = {}
    if size.qubits <= MAX_DENSITY_QUBITS and not drifts:
        seconds["density_matrix"] = gates * AER_AMPLITUDE_SECONDS * 4**size.qubits
        seconds["statevector"] = gates * AER_AMPLITUDE_SECONDS * shots * max(2**size.qubits, AER_SHOT_OVERHEAD)
    if size.qubits > SMALL_QUBITS or drifts:
        if size.qubits <= MAX_DENSE_QUBITS:
            each = SECONDS_PER_SHOT_AND_GATE + DENSE_SECONDS * 2**size.qubits
            seconds["dense"] = DENSE_COMPILING_SECONDS / RUNS_PER_COMPILING + shots * gates * each
        if size.qubits <= MAX_SPARSE_QUBITS and size.search_bits <= MAX_SPARSE_SEARCH_BITS:
            work = size.qubits - size.search_bits
            # A frequency error leaves a little amplitude wherever one or two work qubits are flipped.
            live = 2**size.search_bits * (1 + work**2 / 4 if drifts else 1)
            if work > size.search_bits:  # a formula's work qubits scatter the states over many rows
                live *= THIN_ROWS
            each = SPARSE_SECONDS_PER_QUBIT * size.qubits + SPARSE_SECONDS * live
            seconds["sparse"] = SPARSE_COMPILING_SECONDS / RUNS_PER_COMPILING + shots * gates * each
    if min(seconds.values(), default=np.inf) > MAX_SECONDS:
        raise InputError(
            f"Simulating noise on {size.qubits} qubits, {size.search_bits} of them searched, and about {gates:,} "
            f"two-qubit gates would take too long. {command('compile')} gives the predicted success; "
            f"{option('backend', 'subspace')} runs without noise."
        )
    method = min(seconds, key=seconds.__getitem__)
    return method, seconds[method]


def noisy_counts(
    noisy: NoisyCircuit, search_bits: int, shots: int, rng: np.random.Generator, method: Method, seconds: float = 0
) -> dict[str, int]:
    """Return the counts of all the classical bits."""
    if method in ("density_matrix", "statevector"):
        circuit = for_aer(noisy)
        circuit.add_register(ClassicalRegister(len(noisy.reads)))
        circuit.measure(noisy.reads, circuit.clbits)
        return dict(simulate(circuit, method, shots, simulator_seed(rng), seconds=seconds).get_counts())
    from .trajectories.sampling import dense_states, read_out, sparse_states
    from .trajectories.tape import tape_of

    final_states = dense_states if method == "dense" else sparse_states
    return read_out(noisy, final_states(tape_of(noisy, search_bits), shots, rng), rng)
