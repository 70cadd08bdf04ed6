"""Each annealing move alone. A compiled helper crashes if Python calls it, so a test wraps it in ``njit``."""

import numpy as np
import pytest
from numba import njit

from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.lattice import moves
from grover_qiskit.devices.lattice.patches import best_patches
from grover_qiskit.devices.lattice.rows import all_zeros, rows_of
from grover_qiskit.devices.lattice.state import STATE, start

LAYOUT = np.array([4, 0, 7, 2, 9, 5])


@pytest.fixture(scope="module")
def patch():
    return best_patches(read_calibration(snapshot_target("fake_kingston")), 8, 1)[0]


def started(patch, rows):
    state = np.zeros(1, STATE).view(np.recarray)[0]
    start(patch, state, LAYOUT, rows)
    return state


def test_moving_an_input_leaves_each_on_a_qubit_of_its_own(patch):
    @njit
    def moved(patch, layout, seed):
        np.random.seed(seed)
        moves.move_input(patch, layout)
        return layout

    layouts = [moved(patch, LAYOUT.copy(), seed) for seed in range(200)]
    assert all(len(set(layout)) == len(LAYOUT) and layout.max() < patch.num_qubits for layout in layouts)
    assert {int((layout != LAYOUT).sum()) for layout in layouts} == {0, 1, 2}


def test_a_new_target_leaves_the_logic_alone_and_any_qubit_can_be_reached(patch):
    @njit
    def retargeted(patch, state, rows, seed):
        np.random.seed(seed)
        moves.retarget(patch, state, rows, 1)
        return rows

    rows = rows_of(all_zeros(6), 6)
    state = started(patch, rows)
    changed = [retargeted(patch, state, rows.copy(), seed) for seed in range(5000)]
    assert {one[1]["target"] for one in changed} == set(range(patch.num_qubits))
    assert all((one[field] == rows[field]).all() for one in changed[:50] for field in ("inputs", "ands", "name"))


def test_reordering_keeps_the_states_slots_in_step_with_the_rows(patch):
    @njit
    def reorder(state, rows, spare):
        moves.exchange_operands(state, rows, 0, 5)
        moves.move_row(state, rows, spare, 0, 3)

    rows = rows_of(all_zeros(6), 6)
    state = started(patch, rows)
    before = state.sets.copy()
    reorder(state, rows, rows[:1].copy())
    assert rows["name"].tolist() == [1, 2, 3, 0, 4]
    assert state.sets.tolist() == started(patch, rows).sets.tolist() != before.tolist()


def test_every_move_is_made_and_none_changes_a_row_before_the_one_to_resume_from(patch):
    @njit
    def changed(patch, rows, old, seed):
        np.random.seed(seed)
        first, _ = moves.change_rows(patch, rows, old.copy(), old, rows[:1].copy())
        return first, rows

    rows = rows_of(all_zeros(6), 6)
    old = np.array([started(patch, rows)] * len(rows), STATE)
    old["row"] = range(len(rows))
    fields = set()
    for seed in range(300):
        first, moved = changed(patch, rows.copy(), old, seed)
        assert (moved[:first] == rows[:first]).all()
        fields |= {field for field in rows.dtype.names if (moved[field] != rows[field]).any()}
    assert fields == {"name", "target", "ports", "basis", "fused", "inputs", "ands"}
