"""A noisy circuit as plain arrays, for compiled code: one-qubit gates and controlled phases, each with its errors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qiskit.synthesis import TwoQubitWeylDecomposition

from ...errors import InputError
from ...gates.matrices import IDENTITY, ROUNDING, H, Matrix, as_matrix, keeps_basis, times
from ..noise import Errors, NoisyCircuit

NO_WIRE = -1
NO_ERRORS = Errors()


class Tape(NamedTuple):
    """One row for each step: a gate, then a frequency error for some time, then any errors."""

    width: int
    first: np.ndarray
    second: np.ndarray  # NO_WIRE for a one-qubit step
    matrix: np.ndarray  # four entries, row by row; a controlled phase has its factor in the last
    depolarise: np.ndarray
    dephase: np.ndarray
    flip: np.ndarray
    turn: np.ndarray  # radians, for a frequency error of one standard deviation
    is_final: np.ndarray  # nothing more happens to the first wire


class _Step(NamedTuple):
    first: int
    second: int
    matrix: Matrix
    errors: Errors = NO_ERRORS


def tape_of(noisy: NoisyCircuit, num_searched: int) -> Tape:
    steps = []
    exact = [IDENTITY] * noisy.width  # gates without error, which join the qubit's next step
    for instruction, errors in zip(noisy.circuit.data, noisy.errors):
        wires = [noisy.circuit.find_bit(qubit).index for qubit in instruction.qubits]
        for step in _steps(wires, instruction.operation.to_matrix(), errors):
            if step.second != NO_WIRE:
                for wire in (step.first, step.second):
                    if exact[wire] != IDENTITY:
                        steps.append(_Step(wire, NO_WIRE, exact[wire]))
                    exact[wire] = IDENTITY
                steps.append(step)
            elif any(step.errors):
                steps.append(step._replace(matrix=times(step.matrix, exact[step.first])))
                exact[step.first] = IDENTITY
            else:
                exact[step.first] = times(step.matrix, exact[step.first])
    steps += [_Step(wire, NO_WIRE, matrix) for wire, matrix in enumerate(exact)]
    steps = _controls_first(_finishing_early(_runs_together(steps)), noisy.reads[:num_searched])
    last_step = {step.first: number for number, step in enumerate(steps)}
    is_final = np.zeros(len(steps), bool)
    is_final[list(last_step.values())] = True
    first, second, matrix, all_errors = map(np.array, zip(*steps))
    depolarise, dephase, flip, seconds = all_errors.T.copy()
    turn = 2 * np.pi * noisy.detuning * seconds
    return Tape(noisy.width, first, second, matrix.astype(complex), depolarise, dephase, flip, turn, is_final)


def _runs_together(steps: list[_Step]) -> list[_Step]:
    """Bring together the gates that follow one another on a pair. One-qubit steps wait for their qubit's next gate."""
    runs: list[list[_Step]] = []
    latest: dict[int, list[_Step]] = {}  # each wire's run
    waiting: dict[int, list[_Step]] = defaultdict(list)
    for step in steps:
        if step.second == NO_WIRE:
            waiting[step.first].append(step)
            continue
        run = latest.get(step.first)
        if run is None or run is not latest.get(step.second):
            run = latest[step.first] = latest[step.second] = []
            runs.append(run)
        run += [*waiting.pop(step.first, ()), *waiting.pop(step.second, ()), step]
    return [step for run in (*runs, *waiting.values()) for step in run]


def _finishing_early(steps: list[_Step]) -> list[_Step]:
    """Move what follows each qubit's last two-qubit gate to just after it."""
    last_coupled = {}
    for number, step in enumerate(steps):
        if step.second != NO_WIRE:
            last_coupled[step.first] = last_coupled[step.second] = number
    places = [min(number, last_coupled.get(step.first, -1)) for number, step in enumerate(steps)]
    return [steps[number] for number in sorted(range(len(steps)), key=places.__getitem__)]


def _controls_first(steps: list[_Step], searched: Collection[int]) -> list[_Step]:
    """Name first the qubit of each gate that is in its own basis or, failing that, a search qubit: those are dense."""
    frames: dict[int, Matrix] = defaultdict(lambda: IDENTITY)

    def suitability(wire: int) -> tuple[bool, bool]:
        return keeps_basis(frames[wire]), wire in searched

    ordered = []
    for step in steps:
        if step.second == NO_WIRE:
            frames[step.first] = times(step.matrix, frames[step.first])
        else:
            if suitability(step.second) > suitability(step.first):
                step = step._replace(first=step.second, second=step.first)
            frames[step.first] = IDENTITY
        ordered.append(step)
    return ordered


def _steps(wires: Sequence[int], gate: np.ndarray, errors: Errors) -> Iterator[_Step]:
    if len(wires) == 1:
        yield _Step(wires[0], NO_WIRE, as_matrix(gate), errors)
        return
    parts = as_controlled_phase(gate)
    if parts is None:
        raise InputError("Noise can be simulated only where the device's gates are like CZ, CX, ECR or RZZ.")
    before, factor, after = parts
    yield from (_Step(wire, NO_WIRE, matrix) for wire, matrix in zip(wires, before))
    yield _Step(wires[0], wires[1], (1, 0, 0, factor), errors)
    yield from (_Step(wire, NO_WIRE, matrix) for wire, matrix in zip(wires, after))


def as_controlled_phase(matrix: np.ndarray) -> tuple[list[Matrix], complex, list[Matrix]] | None:
    """Return the one-qubit gates before and after a controlled phase that make up a gate such as RZZ or ECR."""
    if np.count_nonzero(matrix) == len(matrix) and matrix.diagonal().all():
        _, first, second, both = matrix.diagonal() / matrix[0, 0]
        return [IDENTITY, IDENTITY], both / (first * second), [(1, 0, 0, first), (1, 0, 0, second)]
    parts = TwoQubitWeylDecomposition(matrix)
    if abs(parts.b) > ROUNDING:
        return None
    # What is left is exp(i a XX): between H gates, exp(i a ZZ).
    local = (1, 0, 0, np.exp(-2j * parts.a))
    before = [times(H, as_matrix(part)) for part in (parts.K2r, parts.K2l)]
    after = [times(as_matrix(part), times(H, local)) for part in (parts.K1r, parts.K1l)]
    return before, np.exp(4j * parts.a), after
