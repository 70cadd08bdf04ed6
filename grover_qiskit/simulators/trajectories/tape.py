"""A noisy circuit as plain arrays, for compiled code: one-qubit gates and controlled phases, each with its errors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from qiskit.synthesis import TwoQubitWeylDecomposition

from ...errors import InputError
from ...gates.matrices import IDENTITY, ROUNDING, H, Matrix, as_matrix, keeps_basis, times
from ..noise import Event, NoisyCircuit

NO_WIRE = -1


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
    depolarise: float = 0.0
    dephase: float = 0.0
    flip: float = 0.0
    seconds: float = 0.0


def tape_of(noisy: NoisyCircuit, num_searched: int) -> Tape:
    steps = []
    exact = [IDENTITY] * noisy.width  # gates without error, which join the qubit's next step
    for event in noisy.events:
        for step in _steps(event):
            if step.second != NO_WIRE:
                for wire in (step.first, step.second):
                    if exact[wire] != IDENTITY:
                        steps.append(_Step(wire, NO_WIRE, exact[wire]))
                    exact[wire] = IDENTITY
                steps.append(step)
            elif step.depolarise or step.dephase or step.flip or step.seconds:
                steps.append(step._replace(matrix=times(step.matrix, exact[step.first])))
                exact[step.first] = IDENTITY
            else:
                exact[step.first] = times(step.matrix, exact[step.first])
    steps += [_Step(wire, NO_WIRE, matrix) for wire, matrix in enumerate(exact)]
    steps = _controls_first(_finishing_early(_runs_together(steps)), noisy.reads[:num_searched])
    last_step = {step.first: number for number, step in enumerate(steps)}
    is_final = np.zeros(len(steps), bool)
    is_final[list(last_step.values())] = True
    first, second, matrix, depolarise, dephase, flip, seconds = map(np.array, zip(*steps))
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


def _steps(event: Event) -> Iterator[_Step]:
    errors = (event.depolarise, event.dephase, event.flip, event.seconds)
    if len(event.wires) == 1:
        yield _Step(event.wires[0], NO_WIRE, as_matrix(event.gate.to_matrix()) if event.gate else IDENTITY, *errors)
        return
    assert event.gate is not None
    parts = as_controlled_phase(event.gate.to_matrix())
    if parts is None:
        raise InputError("Noise can be simulated only where the device's gates are like CZ, CX, ECR or RZZ.")
    before, factor, after = parts
    yield from (_Step(wire, NO_WIRE, matrix) for wire, matrix in zip(event.wires, before))
    yield _Step(event.wires[0], event.wires[1], (1, 0, 0, factor), *errors)
    yield from (_Step(wire, NO_WIRE, matrix) for wire, matrix in zip(event.wires, after))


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
