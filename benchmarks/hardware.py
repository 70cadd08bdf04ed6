"""Success under a device's calibration: this toolkit beside Qiskit's tutorial and a tuned Qiskit circuit.

Every figure is simulated, per raw shot. Qiskit's circuits are shown at the textbook's k and at their own best k.
"""

from functools import partial

import numpy as np
from common import IMAGES, as_expression, header, marking_oracle, repeated, row, tutorial_circuit
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from qiskit import QuantumCircuit, synthesis, transpile
from qiskit.circuit.library import OrGate, PhaseOracleGate, grover_operator

from grover_qiskit import Problem, compile_search, theory
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot

DEVICES = {"fake_kingston": range(3, 9), "fake_boston": range(3, 9), "fake_berlin": range(3, 8)}
STRINGS = ["01101001", "11000101"]
CLAUSES = [[1, 2], [-2, 3], [-3, -4], [-1, 4], [2, -4]]  # one solution, 0110
SYNTHESES = [synthesis.synth_mcx_n_clean_m15, synthesis.synth_mcx_1_clean_kg24, synthesis.synth_mcx_2_clean_kg24]
TRAJECTORIES = 600  # for circuits too wide for a density matrix
SERIES = ["This toolkit", "Tuned, best k", "Tuned, textbook k", "Tutorial, best k", "Tutorial, textbook k"]


def level_3(circuits, target, seeds):
    """Return the transpiled circuit with the fewest two-qubit gates."""
    options = (transpile(c, target=target, optimization_level=3, seed_transpiler=s) for c in circuits for s in seeds)
    return min(options, key=lambda circuit: circuit.num_nonlocal_gates())


def tuned_circuits(bits, oracle, iterations):
    """Yield the search with each of Qiskit's ancilla syntheses. ``oracle`` takes the multi-controlled Z."""
    for synthesise in SYNTHESES if bits > 3 else SYNTHESES[:1]:
        flip = QuantumCircuit((mcx := synthesise(bits - 1)).num_qubits)
        flip.h(bits - 1)
        flip.compose(mcx, inplace=True)
        flip.h(bits - 1)
        marking = oracle(flip)
        step = QuantumCircuit(max(flip.num_qubits, marking.num_qubits)).compose(marking)
        step.h(range(bits))
        step.compose(marking_oracle(["0" * bits], flip), inplace=True)
        step.h(range(bits))
        yield repeated(step, bits, iterations)


def scores(problem, solutions, device, tutorial, oracle):
    """Return the success of each of SERIES."""
    target, bits = snapshot(device).target, problem.num_search_qubits
    most = theory.best_iterations(len(solutions) / 2**bits)

    def success(circuit):
        return outcome_probabilities(circuit, target, shots=TRAJECTORIES)[[int(s, 2) for s in solutions]].sum()

    def best_and_textbook(build):
        found = [success(build(1))]
        while len(found) < most and max(found[-2:]) == max(found):  # stop after two that are no better
            found.append(success(build(len(found) + 1)))
        textbook = found[-1] if len(found) == most else success(build(most))
        return max(*found, textbook), textbook

    return [
        success(compile_search(problem, device, num_solutions=len(solutions)).circuit),
        *best_and_textbook(lambda k: level_3(tuned_circuits(bits, oracle, k), target, (1, 2, 3))),
        *best_and_textbook(lambda k: level_3([tutorial(k)], target, (1,))),
    ]


def marked_scores(marked, device):
    return scores(
        Problem.from_marked(marked), marked, device, partial(tutorial_circuit, marked), partial(marking_oracle, marked)
    )


def formula_scores(device, *, from_clauses):
    """Qiskit's oracle is either one work qubit for each clause, or its truth-table gate, which solves the formula."""
    oracle = QuantumCircuit(4 + len(CLAUSES) * from_clauses)
    if from_clauses:
        for work, clause in enumerate(CLAUSES, start=4):
            oracle.append(OrGate(len(clause), flags=np.sign(clause).tolist()), [*(abs(v) - 1 for v in clause), work])
        undo, last = oracle.inverse(), oracle.num_qubits - 1
        oracle.h(last)
        oracle.mcx(list(range(4, last)), last)
        oracle.h(last)
        oracle.compose(undo, inplace=True)
    else:
        oracle.append(PhaseOracleGate(as_expression(CLAUSES), var_order=["x01", "x02", "x03", "x04"]), range(4))
    tutorial = partial(repeated, grover_operator(oracle, reflection_qubits=list(range(4))), 4)
    return scores(Problem.from_expression(as_expression(CLAUSES)), ["0110"], device, tutorial, lambda flip: oracle)


def draw(table):
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    styles = [("#0f62fe", "-"), ("#d9480f", "-"), ("#d9480f", "--"), ("#697077", "-"), ("#697077", "--")]
    for ax, (device, sizes) in zip(figure.subplots(1, len(DEVICES), sharey=True), DEVICES.items()):
        for column, (name, (colour, line)) in enumerate(zip(SERIES, styles)):
            ax.plot(
                sizes,
                [table[device, f"one string, {n} bits"][column] for n in sizes],
                line,
                marker="o",
                ms=3,
                color=colour,
                label=name,
            )
        ax.plot(sizes, [2.0**-n for n in sizes], ":", color="black", label="Guessing")
        ax.set(title=device, xlabel="search qubits", xticks=sizes, ylim=(0, 1))
        ax.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("success per raw shot (simulated)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(IMAGES / "hardware.png", dpi=110)


def mean_scores(device, bits):
    return np.mean([marked_scores([string[:bits]], device) for string in STRINGS], axis=0)


def main():
    cases = {}
    for device, sizes in DEVICES.items():
        cases |= {(device, f"one string, {bits} bits"): delayed(mean_scores)(device, bits) for bits in sizes}
        cases[device, "two strings, 5 bits"] = delayed(marked_scores)(["01101", "11000"], device)
        cases[device, "CNF, from its clauses"] = delayed(formula_scores)(device, from_clauses=True)
        cases[device, "CNF, Qiskit from its truth table"] = delayed(formula_scores)(device, from_clauses=False)
    table = {}
    header("Device", "Problem", *SERIES)
    for case, found in zip(cases, Parallel(n_jobs=-1, return_as="generator")(cases.values())):
        table[case] = found
        row(*case, *(f"{score:.3f}" for score in found))
    draw(table)


if __name__ == "__main__":
    main()
