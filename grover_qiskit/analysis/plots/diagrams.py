"""Drawings of circuits."""

from __future__ import annotations

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from qiskit import QuantumCircuit

from ...circuits.pictured import one_iteration
from ...errors import InputError
from ...problems.problem import Problem
from .canvas import DOTS_PER_INCH, axes

INCHES_PER_LAYER = 0.45
INCHES_PER_WIRE = 0.45
MAX_DRAWN_QUBITS = 64
MAX_DRAWN_LAYERS = 24
MAX_DRAWN_PINS = 150  # gates times their qubits


def plot_circuit(circuit: QuantumCircuit, *, ax: Axes | None = None) -> Axes:
    """Draw a circuit's qubits in use. Of a long circuit only the start is drawn, and the title says so.

    Args:
        circuit: Any circuit.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Raises:
        InputError: It uses more than 64 qubits.

    Example:
        >>> from grover_qiskit.circuits import grover_circuit
        >>> plot_circuit(grover_circuit(Problem.from_marked(["011"]), 50)).get_title()
        'The first 26 of 106 operations'
    """
    shown = circuit.copy_empty_like()
    levels = dict.fromkeys(circuit.qubits, 0)
    shown.global_phase = 0
    pins = 0
    for step in circuit.data:
        level = 1 + max((levels[qubit] for qubit in step.qubits), default=0)
        pins += len(step.qubits)
        if level > MAX_DRAWN_LAYERS or pins > MAX_DRAWN_PINS:
            break
        levels.update(dict.fromkeys(step.qubits, level))
        shown.append(step)
    width = sum(map(bool, levels.values()))
    if width > MAX_DRAWN_QUBITS:
        raise InputError(f"A drawing holds at most {MAX_DRAWN_QUBITS} qubits, and this circuit uses {width}.")
    ax = axes(ax, (9, 1 + 0.35 * width))
    shown.draw("mpl", ax=ax, fold=-1, idle_wires=False)
    # Qiskit sizes its text for the full width of the axes, of which a tall circuit fills only a part.
    filled = ax.get_position().width / ax.get_position(original=True).width
    for text in ax.texts:
        text.set_fontsize(float(text.get_fontsize()) * filled)
    if len(shown.data) < len(circuit.data):
        ax.set_title(f"The first {len(shown.data):,} of {len(circuit.data):,} operations", size="medium")
    return ax


def iteration_picture(problem: Problem) -> bytes:
    """Return one iteration as a PNG. Its size follows the circuit's, so that the labels stay readable."""
    circuit = one_iteration(problem)
    inches = (INCHES_PER_LAYER * (circuit.depth() + circuit.num_clbits + 7), INCHES_PER_WIRE * (circuit.num_qubits + 3))
    figure = Figure(figsize=inches)
    ax = figure.add_axes((0, 0, 1, 1))
    circuit.draw("mpl", ax=ax, fold=-1, initial_state=True)
    for text in ax.texts:
        if text.get_text() in ("oracle", "diffuser"):  # a barrier's label names what follows it
            text.set(
                fontsize=11, fontweight="bold", horizontalalignment="left", verticalalignment="bottom", clip_on=False
            )
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=DOTS_PER_INCH, bbox_inches="tight")
    return stream.getvalue()
