"""What the benchmarks share: timing, tables, random formulas, and Qiskit's own recipe."""

import random
import time
from pathlib import Path

from qiskit import QuantumCircuit

IMAGES = Path(__file__).parents[1] / "docs" / "images"
STRING = "01101001110100101110"


def timed(work):
    """Return the seconds that a call takes, and its value."""
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles):
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def random_clauses(variables, count, seed=1):
    """Return random 3-SAT clauses that one hidden assignment satisfies."""
    rng = random.Random(seed)
    hidden, clauses = [rng.choice([1, -1]) for _ in range(variables + 1)], []
    while len(clauses) < count:
        clause = [variable * rng.choice([1, -1]) for variable in rng.sample(range(1, variables + 1), 3)]
        if any(literal * hidden[abs(literal)] > 0 for literal in clause):
            clauses.append(clause)
    return clauses


def write_dimacs(path, variables, clauses):
    lines = [f"p cnf {variables} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    path.write_text("\n".join(lines) + "\n")
    return path


def as_expression(clauses):
    return " & ".join("(" + " | ".join("~" * (v < 0) + f"x{abs(v):02}" for v in clause) + ")" for clause in clauses)


def marking_oracle(marked, flip_all_ones):
    """Return a phase oracle for bit strings, given a circuit that gives -1 to the all-ones state."""
    oracle = QuantumCircuit(flip_all_ones.num_qubits)
    for string in marked:
        zeros = [qubit for qubit, bit in enumerate(reversed(string)) if bit == "0"]
        for qubit in zeros:
            oracle.x(qubit)
        oracle.compose(flip_all_ones, inplace=True)
        for qubit in zeros:
            oracle.x(qubit)
    return oracle


def repeated(step, bits, iterations):
    circuit = QuantumCircuit(step.num_qubits, bits)
    circuit.h(range(bits))
    for _ in range(iterations):
        circuit.compose(step, inplace=True)
    circuit.measure(range(bits), range(bits))
    return circuit
