"""Candidates for everything that trees do not cover, routed by Qiskit's transpiler."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import ParameterVector
from qiskit.circuit.library import SwapGate
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

from ...gates.gate import Gate, relabelled
from ...gates.to_qiskit import append_gates
from ...logic.formula import Formula
from ..calibration import Calibration
from ..candidates import Draft
from ..ops import Blocks, Op, ops_of

BASIS = ["cz", "rz", "sx", "x"]
SEEDS = (1, 2, 3)


def _logical_circuit(gates: Sequence[Gate], qubits: Sequence[int], secret: ParameterVector) -> QuantumCircuit:
    circuit = QuantumCircuit(len(qubits))
    wire = dict(zip(qubits, circuit.qubits))
    run = []
    signs = dict[int, int]()
    for gate in [*gates, Gate("secret", ())]:
        if gate.name != "secret":
            run.append(gate)
            continue
        append_gates(circuit, run, wire)
        run = []
        for qubit in gate.qubits:  # they come in pairs, and opposite turns cancel each other's phase
            signs[gate.angle] = -signs.get(gate.angle, -1)
            circuit.rx(signs[gate.angle] * secret[gate.angle], wire[qubit])
    return circuit


def route(
    gates: Sequence[Gate],
    measured: Sequence[int],
    calibration: Calibration,
    *,
    logic: Formula | None = None,
    prefix: Sequence[Gate] | None = None,
    seeds: Sequence[int] = SEEDS,
    level: int = 3,
    method: str,
) -> Iterator[Draft]:
    """Yield the gates routed with each seed, as drafts of one iteration.

    With a ``prefix`` of one-qubit gates, the gates are a block to repeat after it, so swaps at their end
    put every qubit back where it started.
    """
    qubits = sorted({qubit for gate in gates for qubit in gate.qubits}.union(measured))
    if len(qubits) > calibration.connected:
        return
    secret_bits = max((gate.angle + 1 for gate in gates if gate.name == "secret"), default=0)
    secret = ParameterVector("secret", secret_bits)
    logical = _logical_circuit(gates, qubits, secret)
    for seed in seeds:
        routed = transpile(
            logical,
            target=calibration.routing_target,
            optimization_level=level,
            seed_transpiler=seed,
            qubits_initially_zero=prefix is None,
        )
        first = dict(zip(qubits, routed.layout.initial_index_layout(filter_ancillas=True)))
        last = dict(zip(qubits, routed.layout.final_index_layout()))
        back = [] if prefix is None else _swaps_back(first, last, calibration)
        start = [] if prefix is None else _plain_ops(relabelled(prefix, first), len(calibration.usable))

        marking = partial(_marking, routed, secret, start, back)
        all_zeros = (False,) * secret_bits
        read = [(last if prefix is None else first)[qubit] for qubit in measured]
        yield Draft(method, marking(all_zeros), read, 1, marking=marking if secret_bits else None, logic=logic)


def unrouted(gates: Sequence[Gate], measured: Sequence[int]) -> Draft:
    """Return gates on at most two qubits as they are. The draft fits only where the device has their couplings."""
    width = max([*measured, *(qubit for gate in gates for qubit in gate.qubits)]) + 1
    native = transpile(append_gates(QuantumCircuit(width), gates), basis_gates=BASIS, optimization_level=0)
    return Draft("the device's couplers as they are", [(ops_of(native), 1)], measured, 1)


def _marking(
    routed: QuantumCircuit, secret: ParameterVector, start: list[Op], back: list[Op], data: Sequence[bool]
) -> Blocks:
    angles = {parameter: math.pi * bit for parameter, bit in zip(secret, data)}
    return [(start, 1), (ops_of(routed.assign_parameters(angles, strict=False)) + back, 1)]


def repeated(draft: Draft, iterations: int) -> Draft:
    """Return a routed block's draft with the block repeated."""

    def with_repeats(blocks: Blocks) -> Blocks:
        start, (step, _) = blocks
        return [start, (step, iterations)]

    once = draft.marking
    marking = None if once is None else lambda data: with_repeats(once(data))
    return replace(draft, blocks=with_repeats(draft.blocks), marking=marking, iterations=iterations)


def _plain_ops(gates: Sequence[Gate], width: int) -> list[Op]:
    return ops_of(append_gates(QuantumCircuit(width), gates))


def _swaps_back(first: dict[int, int], last: dict[int, int], calibration: Calibration) -> list[Op]:
    graph = CouplingMap(calibration.edges).graph.to_undirected(multigraph=False)
    moves = {last[qubit]: first[qubit] for qubit in first if len(first) > 1}
    if all(source == goal for source, goal in moves.items()):
        return []
    swap = ops_of(transpile(SwapGate().definition, basis_gates=BASIS))
    swaps = ApproximateTokenSwapper(graph, seed=np.random.default_rng(1)).map(moves)
    return [Op(tuple(pair[qubit] for qubit in op.qubits), op.matrix) for pair in swaps for op in swap]
