"""Why the package has two of some things, and what its first run costs."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

from common import header, random_clauses, row, timed, write_dimacs
from qiskit import QuantumCircuit
from qiskit.transpiler.passes import Optimize1qGatesDecomposition

from grover_qiskit import Problem
from grover_qiskit.devices.merging import merged
from grover_qiskit.devices.ops import append_ops
from grover_qiskit.devices.trees.reflections import diffuse
from grover_qiskit.devices.trees.shapes import trees
from grover_qiskit.gates.gate import inverse
from grover_qiskit.gates.to_qiskit import append_gates
from grover_qiskit.logic.rewriting.forms import graph_of, network_of
from grover_qiskit.oracles.choice import oracle_of
from grover_qiskit.simulators import permutations

README_EXAMPLE = [
    "--expr",
    "x + y == 12",
    "--var",
    "x:3",
    "--var",
    "y:3",
    "--num-solutions",
    "3",
    "--synthesis",
    "blind",
]


def formula(variables, clauses):
    with tempfile.TemporaryDirectory() as folder:
        return Problem.from_dimacs(write_dimacs(Path(folder) / "f.cnf", variables, random_clauses(variables, clauses)))


def compare(job, one, other, unit="s"):
    row(job, f"{one:.2g} {unit}", f"{other:.2g} {unit}", f"{other / one:.1f}")


def gate_lists():
    oracle = oracle_of(formula(500, 2000))
    gates = oracle.computation.gates
    circuit = append_gates(QuantumCircuit(oracle.width), gates)
    compare("Inverting an oracle: `Gate`s, then Qiskit", timed(lambda: inverse(gates))[0], timed(circuit.inverse)[0])


def op_lists():
    tree = trees(8, (2, 3))[0]
    ops = diffuse(tree) * 50
    fuse = Optimize1qGatesDecomposition(["u"])
    theirs, _ = timed(lambda: fuse(append_ops(QuantumCircuit(len(tree.links)), ops, {q: q for q in tree.links})))
    compare("Merging a candidate's gates: `Op`s, then Qiskit", timed(lambda: merged(ops))[0], theirs)


def logic_graphs():
    logic = formula(1000, 10_000).statement.logic

    def megabytes(build):
        tracemalloc.start()
        kept = build()
        size, _ = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return size / 1e6, kept

    as_graph, graph = megabytes(lambda: graph_of(logic.network, logic.output))
    compare("10,000 clauses: `Network`, then `AndGraph`", megabytes(lambda: network_of(graph))[0], as_graph, "MB")


def bit_slices():
    oracle = oracle_of(formula(28, 120))

    def seconds(least_compiled_work):
        permutations.LEAST_COMPILED_WORK = least_compiled_work
        circuit = permutations.Permutation(oracle.flip(oracle.width), oracle.width + 1, 28, [oracle.width])
        return timed(lambda: list(circuit.on_all_blocks(len, "")))[0]

    seconds(0)  # loads the compiled code
    compare("An oracle on 2^28 inputs: compiled, then NumPy", seconds(0), seconds(2**62))


def first_run():
    command = [sys.executable, "-m", "grover_qiskit", "run", *README_EXAMPLE, "--backend", "fake_kingston"]
    with tempfile.TemporaryDirectory() as cache:
        settings = {**os.environ, "NUMBA_CACHE_DIR": cache}
        cold, warm = (
            timed(lambda: subprocess.run(command, env=settings, capture_output=True, check=True))[0] for _ in "cw"
        )
    compare("The README's first example: warm, then cold", warm, cold)


if __name__ == "__main__":
    header("Job", "First", "Second", "Ratio")
    for measure in (gate_lists, op_lists, logic_graphs, bit_slices, first_run):
        measure()
