"""Simulation and compilation times, each beside a peer in the same process."""

import argparse
import random
import resource
import tempfile
from pathlib import Path

import numpy as np
from common import STRING, header, random_clauses, row, timed, write_dimacs
from mqt.ddsim import DDSIMProvider
from qiskit import transpile
from qiskit_aer import AerSimulator

from grover_qiskit import Function, Problem, compile_search, minimum, search, theory
from grover_qiskit.backends.snapshot import snapshot
from grover_qiskit.circuits.experiments import Amplification
from grover_qiskit.devices.routing.peers import tutorial_circuit


def compare(job, ours, peer_name, peer):
    (our_seconds, _), (peer_seconds, _) = timed(ours), timed(peer)
    row(job, f"{our_seconds:.3g}", peer_name, f"{peer_seconds:.3g}", f"{peer_seconds / our_seconds:,.2f}")


def found(counts, string):
    assert max(counts, key=counts.get) == string


def on_ddsim(string):
    """DDSIM gets its best case: whole multi-controlled gates and no transpiling."""
    circuit = (
        Amplification(Problem.from_marked([string]), theory.best_iterations(2.0 ** -len(string)), kickback=True)
        .program()
        .circuit()
    )
    return lambda: found(DDSIMProvider().get_backend("qasm_simulator").run(circuit).result().get_counts(), string)


def tutorial_on_aer(string):
    simulator = AerSimulator()
    circuit = transpile(tutorial_circuit([string], theory.best_iterations(2.0 ** -len(string))), simulator)
    found(simulator.run(circuit).result().get_counts(), string)


def count_with_numpy(variables, clauses):
    """Evaluate the formula itself, bit-sliced: the least that any exhaustive method must do."""
    low = min(variables, 19)
    rows = [np.packbits(np.arange(2**low) >> bit & 1 == 1).view(np.uint64) for bit in range(low)]
    literals = {sign * (bit + 1): row if sign > 0 else ~row for bit, row in enumerate(rows) for sign in (1, -1)}
    constants, total = (np.zeros_like(rows[0]), ~np.zeros_like(rows[0])), 0
    for block in range(2 ** (variables - low)):
        for bit in range(low, variables):
            value = block >> bit - low & 1
            literals[bit + 1], literals[-bit - 1] = constants[value], constants[1 - value]
        holds = constants[1].copy()
        for a, b, c in clauses:
            holds &= literals[a] | literals[b] | literals[c]
        total += int(np.bitwise_count(holds).sum())
    return total


def solved(problem):
    assert search(problem, seed=1).solutions


def our_minimum():
    minimum(Function.from_expression("(x * x + 7 * x) % 1000003", x=24), seed=1)


def numpy_minimum():
    x = np.arange(2**24)
    return ((x * x + 7 * x) % 1000003).min()


def peak_megabytes():
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cnf", type=Path, help="also time this DIMACS file")
    arguments, folder = parser.parse_args(), Path(tempfile.mkdtemp())
    search(Problem.from_marked(["011"]))  # imports are not what is measured
    solved(Problem.from_expression("x * x % 1001 == 1", x=26))  # nor is loading the compiled code

    def marked(bits, **options):
        return lambda: found(search(Problem.from_marked([STRING[:bits]]), **options).counts, STRING[:bits])

    header("Job", "Ours (s)", "Peer", "Peer (s)", "Peer / ours")
    for variables, count in ((20, 91), (30, 150)):
        clauses = random_clauses(variables, count)
        path = write_dimacs(folder / "f.cnf", variables, clauses)
        compare(
            f"Random 3-SAT, {variables} variables, {count} clauses",
            lambda path=path: solved(Problem.from_dimacs(path)),
            "NumPy evaluating the formula",
            lambda variables=variables, clauses=clauses: count_with_numpy(variables, clauses),
        )
    after_formulas = peak_megabytes()
    compare("The minimum of `(x * x + 7 * x) % 1000003`, 24 bits", our_minimum, "NumPy evaluating it", numpy_minimum)
    compare(
        "One string, 20 bits (unlike work: we apply the closed form, DDSIM every gate)",
        marked(20),
        "MQT DDSIM",
        on_ddsim(STRING),
    )
    compare(
        "One string, 16 bits, `aer`", marked(16, backend="aer"), "Tutorial on Aer", lambda: tutorial_on_aer(STRING[:16])
    )
    target = snapshot("fake_kingston").target
    compare(
        "Compiling 10 bits for `fake_kingston`",
        lambda: compile_search(Problem.from_marked([STRING[:10]]), "fake_kingston"),
        "Level-3 `transpile` of the tutorial",
        lambda: transpile(tutorial_circuit([STRING[:10]], 25), target=target, optimization_level=3, seed_transpiler=1),
    )

    header("Job", "Seconds", "Peak memory so far (MB)")
    row("The formulas above", "", after_formulas)
    if arguments.cnf:
        row(arguments.cnf.name, f"{timed(lambda: solved(Problem.from_dimacs(arguments.cnf)))[0]:.2g}", "")
    for count in (10_000, 100_000):
        rng, path = random.Random(1), folder / "t.csv"
        lines = (f"item{i},city{rng.randrange(50)},{rng.randrange(100, 50_000) / 100}" for i in range(count))
        path.write_text("item,city,price\n" + "\n".join(lines))
        seconds, _ = timed(lambda path=path: solved(Problem.from_table(path, "city == 'city7' and price < 20")))
        row(f"A table of {count:,} rows, two columns looked up", f"{seconds:.2g}", peak_megabytes())


if __name__ == "__main__":
    main()
