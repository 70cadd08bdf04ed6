"""One marked string on a device: this toolkit beside Qiskit's tutorial and a tuned Qiskit circuit.

Every figure is simulated, per raw shot, under the field model unless it says otherwise.
"""

from functools import partial

from common import IMAGES, STRING, header, marking_oracle, repeated, row
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, synthesis
from scoring import as_sent, peer_candidate, success, with_qiskits_rzz

from grover_qiskit import Problem, compile_search, theory
from grover_qiskit.devices.noise_model import CALIBRATION
from grover_qiskit.devices.routing.peers import tutorial_circuit

DEVICES = ["fake_kingston", "fake_boston", "fake_berlin"]
SIZES = range(3, 9)
MAX_TEXTBOOK_BITS = 6  # beyond this the tutorial's whole circuit is pure noise
SYNTHESES = [synthesis.synth_mcx_n_clean_m15, synthesis.synth_mcx_1_clean_kg24, synthesis.synth_mcx_2_clean_kg24]
COLUMNS = ["Ours", "Predicted", "Tuned, best k", "Tutorial, best k", "Tutorial", "Ours, calibration", "Predicted"]


def tuned_circuits(string, iterations):
    """Yield the search with each of Qiskit's ancilla syntheses."""
    bits = len(string)
    for synthesise in SYNTHESES if bits > 3 else SYNTHESES[:1]:
        flip = QuantumCircuit((mcx := synthesise(bits - 1)).num_qubits)
        flip.h(bits - 1)
        flip.compose(mcx, inplace=True)
        flip.h(bits - 1)
        step = marking_oracle([string], flip)
        step.h(range(bits))
        step.compose(marking_oracle(["0" * bits], flip), inplace=True)
        step.h(range(bits))
        yield repeated(step, bits, iterations)


def tutorial_circuits(string, iterations):
    return [tutorial_circuit([string], iterations)]


def at_best_count(circuits_for, string, device):
    """Return the candidate for the iteration count with the highest predicted success."""
    share = 2.0 ** -len(string)
    best = (0, None)
    for iterations in range(1, theory.best_iterations(share) + 1):
        candidate = peer_candidate(circuits_for(iterations), iterations, device)
        predicted = candidate.success(theory.success_probability(share, iterations), share)
        if predicted <= best[0]:
            break
        best = (predicted, candidate)
    return best[1]


def peer_success(candidate, circuits_for, string, device):
    """Return the better of the peer with our fractional gates and echoes, and with Qiskit's own use of RZZ."""
    own_way = with_qiskits_rzz(list(circuits_for(candidate.draft.iterations)), device)
    return max(success(one, [string], device) for one in (as_sent(candidate, device), *own_way))


def scores(device, bits):
    string = STRING[:bits]
    ours = compile_search(Problem.from_marked([string]), device, fractional=True, decoupling=True)
    tuned_for = partial(tuned_circuits, string)
    tutorial_for = partial(tutorial_circuits, string)
    tuned = peer_success(at_best_count(tuned_for, string, device), tuned_for, string, device)
    tutorial = peer_success(at_best_count(tutorial_for, string, device), tutorial_for, string, device)
    whole = None
    if bits <= MAX_TEXTBOOK_BITS:
        most = theory.best_iterations(2.0**-bits)
        whole = peer_success(peer_candidate(tutorial_for(most), most, device, [1]), tutorial_for, string, device)
    tutorial = max(whole or 0, tutorial)
    return [
        success(ours.circuit, [string], device),
        ours.field_probability,
        max(tuned, tutorial),  # whoever tunes would also try the tutorial's own synthesis
        tutorial,
        whole,
        success(ours.circuit, [string], device, CALIBRATION),
        ours.predicted_probability,
    ]


def draw(table):
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    series = [(0, "This toolkit", "#0f62fe"), (2, "Qiskit, tuned", "#d9480f"), (3, "Qiskit's tutorial", "#697077")]
    for ax, device in zip(figure.subplots(1, len(DEVICES), sharey=True), DEVICES):
        for column, name, colour in series:
            ax.plot(SIZES, [table[device, n][column] for n in SIZES], marker="o", ms=3, color=colour, label=name)
        ax.plot(SIZES, [2.0**-n for n in SIZES], ":", color="black", label="Guessing")
        ax.set(title=device, xlabel="search qubits", xticks=SIZES, ylim=(0, 1))
        ax.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("success per shot (simulated)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(IMAGES / "hardware.png", dpi=110)


def main():
    cases = [(device, bits) for device in DEVICES for bits in SIZES]
    table = {}
    header("Device", "Bits", *COLUMNS)
    for case, found in zip(cases, Parallel(n_jobs=-1, return_as="generator")(delayed(scores)(*one) for one in cases)):
        table[case] = found
        row(*case, *("" if score is None else f"{score:.3f}" for score in found))
    draw(table)


if __name__ == "__main__":
    main()
