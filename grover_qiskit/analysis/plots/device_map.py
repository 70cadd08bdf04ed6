"""Where a circuit sits on a device."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import rustworkx as rx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from qiskit.providers import BackendV2

from ...backends.snapshot import snapshot, snapshot_classes
from ...devices.calibration import read_calibration
from ...errors import InputError
from ..results.search import SearchResult
from .canvas import ACCENT, INK, OTHER, SOLUTION, axes, legend_below, plain

LAYOUT_STEPS = 150
MARGIN = 1.6  # couplers shown around the qubits in use
ROOMY_SPAN = 12  # couplers across, up to which the dots keep their size
DOT_AREA = 620
NUMBER_POINTS = 10
UNUSED = "#dde1e6"


def _positions(edges: Sequence[tuple[int, int]], count: int) -> np.ndarray:
    """Lay a lattice flat, so that distances on the page follow distances along couplers."""
    graph = rx.PyGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from_no_data(list(edges))
    hops = rx.distance_matrix(graph, null_value=np.nan)
    hops = np.nan_to_num(hops, nan=np.nanmax(hops) + 1)
    centre = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centre @ hops**2 @ centre / 2)
    places = np.zeros((count, 2))
    places[:, : min(2, count)] = (vectors * np.sqrt(abs(values)))[:, ::-1][:, :2]
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    for _ in range(LAYOUT_STEPS):  # stress majorisation
        offsets = places[:, None] - places
        wanted = places + hops[..., None] * offsets / np.maximum(np.linalg.norm(offsets, axis=2, keepdims=True), 1e-9)
        places = (weights[..., None] * wanted).sum(axis=1) / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9)
    return places


def device_of(result: SearchResult) -> BackendV2 | None:
    """Return the bundled snapshot of the device that a search ran on, if there is one."""
    name = result.backend.replace("ibm_", "fake_", 1)
    return snapshot(name) if result.device_qubits and name in snapshot_classes() else None


def plot_device(result: SearchResult, *, device: BackendV2 | None = None, ax: Axes | None = None) -> Axes:
    """Draw the qubits that a search used, with their neighbours on the device's coupling map.

    Args:
        result: A search that ran on a device or a snapshot.
        device: The backend, if no snapshot of it is bundled.
        ax: Where to draw; by default a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The search did not run on a device whose map is known.

    Example:
        >>> plot_device(search(Problem.from_marked(["011"]), backend="fake_kingston")).get_title()
        'fake_kingston: 4 of 156 qubits'
    """
    device = device or device_of(result)
    if device is None or not result.device_qubits:
        raise InputError(f"There is no map of {result.backend} to draw. Run on a device, and pass it as device=.")
    ax = axes(ax, (7.2, 6))
    used = list(result.device_qubits)
    bits = result.num_search_qubits
    edges = sorted({(min(edge), max(edge)) for edge in device.coupling_map.get_edges()})
    places = _positions(edges, device.num_qubits)
    working = np.isfinite(read_calibration(device.target).edge_error)
    inside = [set(edge) <= set(used) for edge in edges]
    ax.add_collection(
        LineCollection(
            [places[list(edge)] for edge in edges],
            colors=[SOLUTION if flag else OTHER for flag in inside],
            linewidths=[2.5 if flag else 1 for flag in inside],
            linestyles=["solid" if working[edge] else "dotted" for edge in edges],
            zorder=1,
        )
    )
    low = places[used].min(axis=0) - MARGIN
    high = places[used].max(axis=0) + MARGIN
    in_view = np.flatnonzero(((places > low) & (places < high)).all(axis=1))
    others = sorted(set(in_view.tolist()) - set(used))
    size = min(1.0, ROOMY_SPAN / max(high - low))
    groups = [
        (others, UNUSED, INK, None),
        (used[:bits], SOLUTION, "white", "search qubits"),
        (used[bits:], ACCENT, "white", "work qubits"),
    ]
    for qubits, colour, ink, name in groups:
        if qubits:
            ax.scatter(places[qubits, 0], places[qubits, 1], s=DOT_AREA * size**2, color=colour, label=name, zorder=3)
        for qubit in qubits:
            ax.text(
                places[qubit, 0],
                places[qubit, 1],
                str(qubit),
                color=ink,
                size=NUMBER_POINTS * size,
                ha="center",
                va="center",
                zorder=4,
            )
    ax.set(xlim=(low[0] - 0.4, high[0] + 0.4), ylim=(low[1] - 0.4, high[1] + 0.4))
    ax.plot([], [], color=OTHER, ls=":", label="out of use in the snapshot")
    ax.set(aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.set_title(f"{plain(result.backend)}: {len(used)} of {device.num_qubits} qubits", size="medium")
    legend_below(ax, marker_scale=0.4)
    return ax
