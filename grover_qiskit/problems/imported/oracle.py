"""The user's own oracle, as a phase oracle or a bit oracle."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Operation

from ...errors import InputError
from ...gates import bitslice
from ...gates.from_qiskit import read_gates
from ...gates.gate import Gate, dump_gates, load_gates
from ...gates.signs import NotAnOracle
from ...support.files import PathLike, absolute
from ...support.messages import plural, shorten, warn
from ...support.options import option
from ...support.validation import check_range
from ..statement import OwnOracle, Statement
from ..variables import Variable, check_search_bits
from .checks import CheckedOracle, Roles, marker
from .files import UNNAMED_CIRCUIT, CircuitFile, read_circuit_file
from .measurements import unitary_part
from .qubit_names import QubitChoice, chosen_qubits, listed, qubit_names
from .roles import Layout, infer_roles


def adopt(
    source: QuantumCircuit | PathLike,
    *,
    search_qubits: QubitChoice | None,
    qubits: int | None,
    kind: str | None,
    marks: str | None,
) -> Statement:
    """Check a circuit on its inputs, and make a problem of it if it is an oracle."""
    if kind not in (None, "phase", "bit"):
        raise InputError(f"{option('kind')} is 'phase' or 'bit', not {kind!r}.")
    if marks not in (None, "minority", "negative"):
        raise InputError(f"{option('marks')} is 'minority' or 'negative', not {marks!r}.")
    if qubits is not None and search_qubits is not None:
        raise InputError(f"Give {option('qubits')} or {option('search_qubits')}, not both.")
    file, name = open_oracle(source)
    circuit = file.circuit
    layout = Layout(circuit, read_gates(circuit, may_recast=True), kind)
    if not layout.touched and file.unused_gates:
        gate = file.unused_gates[-1]
        raise InputError(
            f"{name} defines the gate {shorten(gate)!r}, but it is never applied. Add a line that applies it."
        )
    if not circuit.num_qubits:
        raise InputError(f"{name} has no qubits, so there is nothing to search.")

    doubt = None
    try:
        if search_qubits is not None:
            searched = chosen_qubits(circuit, search_qubits)
            check_search_bits(len(searched))
            checked = layout.check(searched)
        elif qubits is not None:
            checked = layout.check(
                range(check_search_bits(check_range(option("qubits"), qubits, 1, circuit.num_qubits)))
            )
        else:
            check_search_bits(len(layout.first_guess()))
            checked, doubt = infer_roles(layout)
    except NotAnOracle as fault:
        raise _refusal(fault, layout, name) from None

    roles = _describe(circuit, checked.roles)
    if doubt:
        warn(f"{name} {roles}. {doubt} {_how_to_override()}")
    if checked.roles.left_at_one:
        warn(f"{name} {roles}. An oracle must return its work qubits to 0, so an X is added to each that is left at 1.")
    oracle = _with_sign(checked, marks, file, name) if checked.oracle.is_phase else checked.oracle
    if not checked.may_mark:
        warn(
            f"{name} treats all the inputs that were tried alike, so it marks nothing: it {roles}. {_how_to_override()}"
        )
    statement = _statement(name, len(checked.roles.searched), oracle, roles)
    if name == UNNAMED_CIRCUIT:
        return statement
    chosen = None if search_qubits is None else listed(search_qubits)
    origin = {
        "oracle": absolute(source),
        "qubits": qubits,
        "search_qubits": chosen,
        "oracle_kind": kind,
        "oracle_marks": marks,
    }
    return replace(statement, origin=origin)


def open_oracle(source: QuantumCircuit | PathLike) -> tuple[CircuitFile, str]:
    """Return the circuit, and its name in messages."""
    if isinstance(source, Operation):
        holder = QuantumCircuit(source.num_qubits, source.num_clbits)
        holder.append(source, holder.qubits, holder.clbits)
        source = getattr(source, "definition", None) or holder
    if isinstance(source, QuantumCircuit):
        file, name = CircuitFile(source), UNNAMED_CIRCUIT
    else:
        file, name = read_circuit_file(source), Path(source).name
    circuit, was_measured = unitary_part(file.circuit, name)
    if was_measured and not circuit.data:
        raise InputError(f"{name} does nothing but 'measure', so it is no oracle.")
    return replace(file, circuit=circuit), name


def read(
    *, name: str, qubits: int, num_work: int, is_phase: bool, gates: Sequence[Any], roles: str | None = None
) -> Statement:
    return _statement(name, qubits, OwnOracle(load_gates(gates), num_work, is_phase), roles)


def starts_with_hadamards(gates: Sequence[Gate], inputs: Sequence[int]) -> bool:
    """A whole algorithm does, and an oracle seldom."""
    first_gate = {qubit: gate for gate in reversed(gates) for qubit in gate.qubits}
    superposed = [qubit for qubit, gate in first_gate.items() if gate == Gate("h", (qubit,))]
    return len(superposed) > 1 and set(inputs[:2]) <= set(superposed)


def _refusal(fault: NotAnOracle, layout: Layout, name: str) -> InputError:
    if starts_with_hadamards(layout.gates, layout.first_guess()):
        advice = f"It starts with H gates, as a whole search does: run one of those with {option('circuit')}."
    elif fault.qubit is None and "phase" in fault.what:
        advice = "Each phase must be exact: write pi, and not a rounded value."
    else:
        advice = (
            "An oracle keeps its input and uncomputes its work qubits; "
            f"{option('search_qubits')} says which are searched. "
            "Leave a minus state out: it is added for a bit oracle."
        )
    return InputError(f"Not an oracle: {name} fails, since {fault}. {advice}")


def _with_sign(checked: CheckedOracle, marks: str | None, file: CircuitFile, name: str) -> OwnOracle:
    """Add the global phase that gives -1 to the solutions."""
    zero_phase = checked.signs.zero_phase
    is_tied = checked.differing == 1 / 2
    marks_most = checked.negated_share > 1 / 2
    by_minority = marks == "minority" or (marks is None and not file.keeps_global_phase)
    if is_tied and (by_minority or not checked.signs.is_real):
        warn(f"{name} splits the inputs in halves, and its global phase is not known: the other half may be meant.")
    elif not checked.signs.is_real and file.keeps_global_phase and not by_minority:
        warn("The oracle's signs carry a global phase; the rarer sign is taken to mark the solutions.")
    elif checked.signs.is_real and marks_most and marks is None and by_minority:
        warn(
            f"{name} gives -1 to most inputs. Its format may have lost a global sign, so the rarer sign is taken to "
            f"mark the solutions; {option('marks', 'negative')} takes it as written."
        )
    elif checked.signs.is_real and marks_most and marks is None:
        warn(
            f"{name} gives -1 to most inputs, so those are the solutions. For the others, "
            f"give {option('marks', 'minority')}."
        )
    if checked.signs.is_real and not (by_minority and marks_most):
        return checked.oracle
    wanted_zero_phase = math.pi if checked.differing > 1 / 2 else 0.0
    return replace(checked.oracle, gates=[*checked.oracle.gates, Gate("p", (), wanted_zero_phase - zero_phase)])


def _describe(circuit: QuantumCircuit, roles: Roles) -> str:
    def spelled(qubits: Iterable[int]) -> str:
        return qubit_names(circuit, [circuit.qubits[qubit] for qubit in qubits])

    parts = [f"searches {spelled(roles.searched)}"]
    if roles.output is not None:
        parts.append(f"writes to {spelled([roles.output])}")
    if roles.starting_at_one:
        parts.append(f"starts {spelled(roles.starting_at_one)} at 1")
    if roles.left_at_one:
        parts.append(f"leaves {spelled(roles.left_at_one)} at 1")
    described = [*roles.searched, roles.output, *roles.starting_at_one, *roles.left_at_one]
    work = sorted(set(range(circuit.num_qubits)).difference(described))
    if work:
        parts.append(f"works on {spelled(work)}")
    return ", ".join(parts)


def _statement(name: str, num_bits: int, oracle: OwnOracle, roles: str | None) -> Statement:
    marks = marker(oracle, num_bits)

    def check(inputs: Sequence[int]) -> np.ndarray:
        return marks(bitslice.batch_of(inputs, num_bits))

    description = f"{name} as a {'phase' if oracle.is_phase else 'bit'} oracle"
    description += f" that {roles}" if roles else f", with {plural(oracle.num_work, 'other qubit')}"
    source = {
        "kind": "circuit",
        "name": name,
        "qubits": num_bits,
        "num_work": oracle.num_work,
        "is_phase": oracle.is_phase,
        "gates": dump_gates(oracle.gates),
        "roles": roles,
    }
    return Statement(
        description=description,
        variables=(Variable("x", 0, 2**num_bits - 1),),
        logic=oracle,
        check=lambda index: bool(check([index])[0]),
        check_many=check,
        source=source,
    )


def _how_to_override() -> str:
    return f"If that is not what you meant, give {option('search_qubits')}."
