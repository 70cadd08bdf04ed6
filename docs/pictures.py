"""Redraw the manual's pictures. ``benchmarks/hardware.py`` draws the one other. The report needs Chromium."""

import os
import random
import shutil
import subprocess
import tempfile
from itertools import combinations
from pathlib import Path

from matplotlib.figure import Figure

from grover_qiskit import Function, Problem, hsp, minimum, search
from grover_qiskit.analysis.plots.canvas import ACCENT, INK, SOLUTION, save_plot

IMAGES = Path(__file__).parent / "images"


def draw_tree():
    """A tree for five search qubits."""
    places = {"a": (0, 1), "b": (0, -1), "1": (1, 0), "c": (2.2, 0), "2": (4, 0)}  # digits are ancillas
    places |= {"d": (5, 1), "e": (5, -1)}
    figure = Figure(figsize=(6, 3), layout="constrained")
    ax = figure.add_subplot(aspect="equal", xlim=(-0.7, 5.9), ylim=(-2.1, 1.5))
    ax.set_axis_off()
    for source, goal in ("a1", "b1", "1c", "d2", "e2"):
        arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 15, "shrinkB": 15}
        ax.annotate("", places[goal], places[source], arrowprops=arrow)
    ax.plot(*zip(places["c"], places["2"]), color=INK, lw=3, zorder=1)
    for qubit, place in places.items():
        ax.scatter(*place, s=700, color=SOLUTION if qubit.isalpha() else ACCENT, zorder=2)
        ax.text(*place, qubit if qubit.isalpha() else "0", color="white", size=12, ha="center", va="center")
    captions = {1: "c absorbs a and b\n6 CZ, twice", 3.1: "the sign\n1 CZ", 4.8: "d AND e\n3 CZ, twice"}
    for x, caption in captions.items():
        ax.text(x, -1.45, caption, ha="center", va="top")
    figure.savefig(IMAGES / "tree.png", dpi=110)


def draw_lattice():
    """Five qubits of a heavy-hex lattice, before and after each step. The qubits that a step changes are coloured."""
    places = [(0, 0), (1, 0), (2, 0), (3, 0), (2, -1)]
    steps = {
        "At the start": (["a", "b", "0", "c", "0"], None),
        "One CNOT adds a onto b": (["a", "a\u2295b", "0", "c", "0"], 1),
        "Three CZ put the AND between them": (["a", "a\u2295b", "AND", "c", "0"], 2),
    }
    figure = Figure(figsize=(9.6, 2.1), layout="constrained")
    for ax, (title, (held, changed)) in zip(figure.subplots(1, len(steps)), steps.items()):
        ax.set(aspect="equal", xlim=(-0.6, 3.6), ylim=(-1.5, 0.5))
        ax.set_title(title, size=11)
        ax.set_axis_off()
        for one, other in ((0, 1), (1, 2), (2, 3), (2, 4)):
            ax.plot(*zip(places[one], places[other]), color=INK, zorder=1)
        for qubit, (place, label) in enumerate(zip(places, held)):
            ax.scatter(*place, s=1000, color=ACCENT if qubit == changed else SOLUTION, zorder=2)
            ax.text(*place, label, color="white", size=10, ha="center", va="center")
    figure.savefig(IMAGES / "lattice.png", dpi=110)


def photograph(result):
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / "report.html"
        result.report(page)
        quiet = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
        quiet += ["--disable-component-update", "--disable-sync", "--disable-quic", f"--user-data-dir={folder}/profile"]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            quiet.append("--no-sandbox")  # Chromium will not start as root without it
        shot = [f"--screenshot={IMAGES / 'report.png'}", "--window-size=1150,1300", "--hide-scrollbars", page.as_uri()]
        subprocess.run([shutil.which("chromium"), *quiet, *shot], check=True, capture_output=True)


if __name__ == "__main__":
    draw_tree()
    draw_lattice()
    problem = Problem.from_expression("x + y == 12", x=3, y=3)
    found = search(problem, backend="fake_kingston", num_solutions=3, synthesis="blind", seed=5)
    save_plot(found.plot, IMAGES / "search.png")
    photograph(found)
    rng = random.Random(1)
    edges = [(a, b, rng.randint(1, 9)) for a, b in combinations(range(20), 2) if rng.random() < 0.3]
    save_plot(minimum(Function.from_max_cut(edges), seed=1).plot, IMAGES / "descent.png")
    save_plot(hsp.order(2, 7, backend="fake_kingston", noise="field", seed=1).plot, IMAGES / "readings.png")
