"""Candidates for everything that trees do not cover, routed by Qiskit's transpiler."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from qiskit import QuantumCircuit, synthesis, transpile
from qiskit.circuit import ParameterVector
from qiskit.circuit.library import SwapGate
from qiskit.transpiler import CouplingMap
from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

from ..circuits.steps import by_kickback
from ..gates.from_qiskit import append_gates, read_gates
from ..gates.gate import Gate, on_each, relabelled
from ..oracles.compiler import Term
from ..oracles.oracle import conjugated
from .calibration import Calibration
from .candidates import Draft
from .ops import H, Op, append_ops, each, ops_of
from .synthesis.reflections import reflect
from .synthesis.trees import trees

BASIS = ["cz", "rz", "sx", "x"]
SEEDS = (1, 2, 3)
MAX_TREE_QUBITS = 16


def _tree_mcx(controls: int) -> QuantumCircuit:
    """Return a tree reflection as a multi-controlled X: fewer gates than the others, and easier to route."""
    tree, turn = trees(controls + 1, (2, 3))[0], each(H, [controls])
    return append_ops(QuantumCircuit(len(tree.links)), [*turn, *reflect(tree), *turn], {q: q for q in tree.links})


SYNTHESES: dict[str, Callable[[int], QuantumCircuit] | None] = {
    "Qiskit's default synthesis": None,
    "routed tree reflections": _tree_mcx,
    "a chain of clean ancillas": synthesis.synth_mcx_n_clean_m15,
    "one clean ancilla": synthesis.synth_mcx_1_clean_kg24,
    "two clean ancillas": synthesis.synth_mcx_2_clean_kg24,
}


def hidden_oracle(num_bits: int, angle: float, ancilla: int | None) -> list[Gate]:
    """Return S_f for one marked string, with stand-ins for its X gates so that the transpiler cannot see it."""
    searched = tuple(range(num_bits))
    flips = on_each("secret", searched)
    if ancilla is None or angle != math.pi:
        return [*flips, Gate("p", searched, angle), *flips]
    return by_kickback([*flips, Gate("x", (*searched, ancilla)), *flips], ancilla)


def paired_oracle(terms: Sequence[Term], angle: float) -> list[Gate]:
    """Mark strings two at a time: CX gates make a pair differ in one bit, which then needs no control."""
    gates = []
    for first, second in zip(terms[::2], terms[1::2]):
        (pivot, value), *others = (control for control in first if control not in second)
        align = [Gate("x", (pivot, wire)) for wire, _ in others]
        term = tuple((w, v ^ (value and (w, v) in others)) for w, v in first if w != pivot)
        gates += [*align, *conjugated([term], lambda wires: Gate("p", wires, angle)), *align[::-1]]
    return gates + conjugated(terms[len(terms) // 2 * 2 :], lambda wires: Gate("p", wires, angle))


@cache
def _synthesised(synthesise: Callable[[int], QuantumCircuit], controls: int) -> tuple[list[Gate], int]:
    circuit = synthesise(controls)
    return read_gates(circuit), circuit.num_qubits - controls - 1


def decomposed(gates: Sequence[Gate], method: str, first_spare: int) -> list[Gate]:
    """Replace X and Z gates with three or more controls by a synthesis on spare clean qubits."""
    synthesise = SYNTHESES[method]
    if synthesise is None or (synthesise is _tree_mcx and any(len(gate.qubits) > MAX_TREE_QUBITS for gate in gates)):
        return list(gates)
    replaced = []
    for gate in gates:
        if len(gate.qubits) < 4 or not (gate.name == "x" or (gate.name == "p" and gate.angle == math.pi)):
            replaced.append(gate)
            continue
        body, spare = _synthesised(synthesise, len(gate.qubits) - 1)
        turn = on_each("h", gate.qubits[-1:] if gate.name == "p" else ())
        replaced += [*turn, *relabelled(body, [*gate.qubits, *range(first_spare, first_spare + spare)]), *turn]
    return replaced


def _logical_circuit(gates: Sequence[Gate], qubits: Sequence[int], secret: ParameterVector) -> QuantumCircuit:
    circuit = QuantumCircuit(len(qubits))
    wire, run, signs = dict(zip(qubits, circuit.qubits)), [], dict[int, int]()
    for gate in [*gates, Gate("secret", ())]:
        if gate.name != "secret":
            run.append(gate)
            continue
        append_gates(circuit, run, wire)
        run = []
        for qubit in gate.qubits:  # they come in pairs, and opposite turns cancel each other's phase
            signs[qubit] = -signs.get(qubit, -1)
            circuit.rx(signs[qubit] * secret[qubit], wire[qubit])
    return circuit


def route(
    gates: Sequence[Gate],
    measured: Sequence[int],
    calibration: Calibration,
    *,
    string: Term | None = None,
    prefix: Sequence[Gate] | None = None,
    seeds: Sequence[int] = SEEDS,
    method: str,
) -> Iterator[Draft]:
    """Yield the gates routed with each seed, as drafts of one iteration.

    With a ``prefix`` of one-qubit gates, the gates are a block to repeat after it, so swaps at their end
    put every qubit back where it started.
    """
    qubits = sorted({qubit for gate in gates for qubit in gate.qubits}.union(measured))
    if len(qubits) > calibration.connected:
        return
    secret = ParameterVector("secret", len(string or ()))
    logical = _logical_circuit(gates, qubits, secret)
    for seed in seeds:
        routed = transpile(
            logical,
            target=calibration.routing_target,
            optimization_level=3,
            seed_transpiler=seed,
            qubits_initially_zero=prefix is None,
        )
        first = dict(zip(qubits, routed.layout.initial_index_layout(filter_ancillas=True)))
        last = dict(zip(qubits, routed.layout.final_index_layout()))
        back = [] if prefix is None else _swaps_back(first, last, calibration)
        start = [] if prefix is None else _plain_ops(relabelled(prefix, first), len(calibration.usable))

        def blocks(values: Sequence[float], routed: QuantumCircuit = routed) -> list[Op]:
            return ops_of(routed.assign_parameters(dict(zip(secret, values)), strict=False))

        real = blocks([math.pi * (not value) for _, value in string or ()]) + back
        blind = blocks([math.pi] * len(secret)) + back if string else real
        read = [(last if prefix is None else first)[qubit] for qubit in measured]
        yield Draft(method, [(start, 1), (real, 1)], [(start, 1), (blind, 1)], read, 1)


def repeated(draft: Draft, iterations: int) -> Draft:
    """Return a routed block's draft with the block repeated."""
    blocks, blind = ([run[0], (run[1][0], iterations)] for run in (draft.blocks, draft.blind))
    return replace(draft, blocks=blocks, blind=blind, iterations=iterations)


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
