"""The user's own oracle, as a phase oracle or a bit oracle."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from ...errors import InputError
from ...files.writing import PathLike
from ...gates import bitslice
from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, relabelled
from ...gates.signs import NotAnOracle, Signs, marked_share, signs
from ...gates.stored_gates import dump_gates, load_gates
from ...messages import plural, warn
from ...validation import check_range
from ..oracle_marks import marker
from ..parsing.circuit_files import UNNAMED_CIRCUIT, read_circuit
from ..statement import OwnOracle, Statement
from ..variables import Variable, check_search_bits


def adopt(source: QuantumCircuit | PathLike, *, qubits: int | None, kind: str | None) -> Statement:
    """Check a circuit on its inputs, and make a problem of it if it is an oracle."""
    if kind not in (None, "phase", "bit"):
        raise InputError(f"An oracle's kind is 'phase' or 'bit', not {kind!r}.")
    if isinstance(source, Instruction):
        source = source.definition
    circuit = source if isinstance(source, QuantumCircuit) else read_circuit(source)
    name = UNNAMED_CIRCUIT if isinstance(source, QuantumCircuit) else Path(source).name
    width = circuit.num_qubits
    gates = read_gates(circuit)
    searched = qubits
    if searched is None:
        searched = len(circuit.qregs[0]) if circuit.qregs else width
    searched = check_range("The number of searched qubits", check_search_bits(searched), 1, width)
    # With one register and no --qubits, the last qubit may still turn out to be a bit oracle's output.
    as_bit = width - 1 if qubits is None and searched == width else searched
    try:
        if kind != "bit":
            try:
                return _statement(name, searched, _as_phase_oracle(gates, searched, width))
            except NotAnOracle as fault:
                if kind == "phase" or fault.qubit is None or fault.qubit < as_bit or as_bit == 0:
                    raise
                try:
                    return _statement(name, as_bit, _as_bit_oracle(gates, as_bit, width, fault.qubit))
                except NotAnOracle:
                    raise fault from None
        if not 0 < as_bit < width:
            raise InputError("A bit oracle needs an output qubit after the searched ones. Check --qubits.")
        return _statement(name, as_bit, _as_bit_oracle(gates, as_bit, width, _output(gates, as_bit, width)))
    except NotAnOracle as fault:
        raise InputError(
            f"Not an oracle: {name} fails, since {fault}. An oracle keeps its input and uncomputes its work "
            "qubits; --qubits says how many are searched. Leave a minus state out: it is added for a bit oracle."
        ) from None


def read(*, name: str, qubits: int, num_work: int, is_phase: bool, gates: Sequence[Any]) -> Statement:
    return _statement(name, qubits, OwnOracle(load_gates(gates), num_work, is_phase))


def _checked(gates: list[Gate], num_bits: int, width: int) -> tuple[Signs, float]:
    found = signs(gates, num_bits, width)
    return found, marked_share(found, num_bits)


def _as_phase_oracle(gates: list[Gate], num_bits: int, width: int) -> OwnOracle:
    found, share = _checked(gates, num_bits, width)
    if not found.is_real:
        warn("The oracle's signs carry a global phase; the rarer sign is taken to mark the solutions.")
        wanted_zero_phase = math.pi if share > 0.5 else 0.0
        gates = [*gates, Gate("p", (), wanted_zero_phase - found.zero_phase)]
    elif abs(found.zero_phase) > 1 and share < 0.5:
        warn("The oracle gives -1 to most inputs, so those are the solutions. Is its global phase meant?")
    return OwnOracle(gates, width - num_bits, is_phase=True)


def _output(gates: list[Gate], num_bits: int, width: int) -> int:
    """Return the qubit that a bit oracle writes to: the one beyond the inputs that does not stay 0."""
    try:
        _checked(gates, num_bits, width)
    except NotAnOracle as fault:
        if fault.qubit is None or fault.qubit < num_bits:
            raise
        return fault.qubit
    return num_bits


def _as_bit_oracle(gates: list[Gate], num_bits: int, width: int, output: int) -> OwnOracle:
    """U_f is the one circuit that is Z_f when its output is in the minus state, and nothing in the plus."""
    h = Gate("h", (output,))
    plus, share = _checked([h, *gates, h], num_bits, width)
    if share:
        hits = bitslice.over_all_inputs(num_bits, lambda batch: (batch, plus.marked(batch)), "Checking")
        index = next(batch.inputs[int(marked.argmax())] for batch, marked in hits if marked.any())
        raise NotAnOracle(index, None, "adds a sign to the output", num_bits)
    x = Gate("x", (output,))
    minus, _ = _checked([x, h, *gates, h, x], num_bits, width)
    if abs(math.sin(minus.zero_phase - plus.zero_phase)) > 1e-6:
        raise NotAnOracle(0, None, "turns its output only part of the way", num_bits)
    order = [*range(output), width - 1, *range(output, width - 1)]
    levelled = [*gates, Gate("p", (), -plus.zero_phase)] if abs(plus.zero_phase) > 1e-9 else gates
    return OwnOracle(relabelled(levelled, order), width - num_bits, is_phase=False)


def _statement(name: str, num_bits: int, oracle: OwnOracle) -> Statement:
    kind = "phase" if oracle.is_phase else "bit"
    marks = marker(oracle, num_bits)

    def check(inputs: Sequence[int]) -> np.ndarray:
        return marks(bitslice.batch_of(inputs, num_bits))

    source = {"kind": "circuit", "name": name, "qubits": num_bits, "num_work": oracle.num_work}
    return Statement(
        description=f"{name} as a {kind} oracle, with {plural(oracle.num_work, 'other qubit')}",
        variables=(Variable("x", 0, 2**num_bits - 1),),
        logic=oracle,
        check=lambda index: bool(check([index])[0]),
        source={**source, "is_phase": oracle.is_phase, "gates": dump_gates(oracle.gates)},
        check_many=check,
    )
