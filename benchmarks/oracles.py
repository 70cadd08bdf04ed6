"""The oracle compiler beside Qiskit's PhaseOracleGate, Qiskit's arithmetic, and Qrisp."""

import tempfile
from functools import partial
from pathlib import Path

import qrisp
from common import as_expression, header, random_clauses, row, timed, write_dimacs
from qiskit import QuantumCircuit, synthesis, transpile
from qiskit.circuit.library import PhaseOracleGate

from grover_qiskit import Function, Problem, estimate
from grover_qiskit.circuits import bit_oracle, phase_oracle

PREDICATES = [
    ("x * y == 143", {"x": 4, "y": 4}, lambda x, y: x * y == 143),
    ("x + y == 300", {"x": 8, "y": 8}, lambda x, y: x + y == 300),
    ("x * x + y < 50", {"x": 4, "y": 4}, lambda x, y: x * x + y < 50),
]


def size(circuit, spare=0):
    """Return the qubits and CX gates after one decomposition for all, with full connectivity."""
    wide = QuantumCircuit(circuit.num_qubits + spare).compose(circuit)
    prepared = QuantumCircuit(wide.num_qubits)
    prepared.h(range(circuit.num_qubits))  # so that only the spare qubit counts as clean
    flat = transpile(prepared.compose(wide), basis_gates=["cx", "u"], optimization_level=1, seed_transpiler=1)
    return flat.num_qubits, flat.count_ops()["cx"]


def qrisp_oracle(predicate, widths):
    variables = [qrisp.QuantumFloat(width) for width in widths.values()]

    @qrisp.auto_uncompute
    def oracle(*variables):
        qrisp.z(predicate(*variables))

    oracle(*variables)
    return variables[0].qs.compile().to_qiskit()


def toffolis(path, how):
    return estimate(Problem.from_dimacs(path), iterations=1, synthesis=how).oracle_toffolis


def main():
    clauses = random_clauses(16, 56)
    path = write_dimacs(Path(tempfile.mkdtemp()) / "f.cnf", 16, clauses)
    ours, _ = timed(lambda: phase_oracle(Problem.from_dimacs(path)))
    theirs, _ = timed(lambda: PhaseOracleGate(as_expression(clauses)).definition)
    header("Compiling a CNF of 16 variables and 56 clauses", "Ours (s)", "`PhaseOracleGate` (s)", "Ratio")
    row("", f"{ours:.2g}", f"{theirs:.3g}", f"{theirs / ours:,.0f}")

    header("Phase oracle", "Our qubits", "Qrisp's", "Our CX", "Qrisp's")
    for text, widths, predicate in PREDICATES:
        our_size = size(phase_oracle(Problem.from_expression(text, **widths), kickback=False), spare=1)
        their_size = size(qrisp_oracle(predicate, widths))
        row(f"`{text}`, {widths['x']} bits each", our_size[0], their_size[0], our_size[1], their_size[1])

    header("Compute and uncompute", "Our qubits", "Qiskit's best", "Our CX", "Qiskit's best")
    blocks = {
        ("x + y", 8): [
            synthesis.adder_ripple_c04(8, "half"),
            synthesis.adder_ripple_r25(8),
            synthesis.adder_qft_d00(8, "half"),
        ],
        ("x * y", 4): [synthesis.multiplier_qft_r17(4), synthesis.multiplier_cumulative_h18(4)],
    }
    for (text, width), circuits in blocks.items():
        qubits, gates = size(bit_oracle(Function.from_expression(text, x=width, y=width)))
        their_qubits, their_gates = min(map(size, circuits), key=lambda pair: pair[1])
        row(f"`{text}`, {width} bits each", qubits, their_qubits, gates, 2 * their_gates)

    header("Clauses", "Toffolis, literal", "Rewritten", "Seconds, literal", "Rewritten")
    for count in (1000, 3000, 10_000):
        variables = min(count // 4, 1000)
        write_dimacs(path, variables, random_clauses(variables, count))
        runs = [timed(partial(toffolis, path, how)) for how in ("literal", "optimised")]
        row(f"{count:,}", *(f"{gates:,}" for _, gates in runs), *(f"{seconds:.2g}" for seconds, _ in runs))


if __name__ == "__main__":
    main()
