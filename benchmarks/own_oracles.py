"""A user's own oracle, phase kickback and tables on a device, under the field model."""

import random
import tempfile
import warnings
from pathlib import Path
from statistics import median

from common import header, marking_oracle, random_clauses, row, write_dimacs
from qiskit import QuantumCircuit
from qiskit.circuit.library import MCMTGate, ZGate
from qiskit.synthesis import adder_ripple_c04
from scoring import MAX_DENSE_QUBITS, success

from grover_qiskit import Problem, compile_search, theory

DEVICES = ("fake_kingston", "fake_boston")
ERROR = 0.004
TABLES = 12
SUDOKU = Problem.from_expression("a != b and a != c and b != d and c != d")
STOCK = Path(__file__).parents[1] / "configs" / "data" / "stock.csv"


def tutorial_oracle(strings):
    bits = len(strings[0])
    flip = QuantumCircuit(bits)
    flip.append(MCMTGate(ZGate(), bits - 1, 1), range(bits))
    return marking_oracle(strings, flip)


def bit_oracle(compute, tested, wanted):
    """Compute, flip one more qubit where the tested ones spell the wanted number, and uncompute."""
    oracle = QuantumCircuit(compute.num_qubits + 1).compose(compute)
    oracle.mcx(list(tested), compute.num_qubits, ctrl_state=wanted)
    return oracle.compose(compute.inverse())


def sudoku_oracle():
    compute = QuantumCircuit(8)
    for number, cells in enumerate([(0, 1), (0, 2), (1, 3), (2, 3)]):
        compute.cx(cells, 4 + number)
    return bit_oracle(compute, range(4, 8), 0b1111)


def clause_oracle(clauses, bits):
    compute = QuantumCircuit(bits + len(clauses))
    for number, clause in enumerate(clauses):
        failing = sum(1 << place for place, literal in enumerate(clause) if literal < 0)
        compute.mcx([abs(literal) - 1 for literal in clause], bits + number, ctrl_state=failing)
    return bit_oracle(compute, range(bits, compute.num_qubits), 0)


def sum_oracle(bits, total):
    adder = adder_ripple_c04(bits, kind="half")
    compute = QuantumCircuit(adder.num_qubits).compose(adder)
    return bit_oracle(compute, range(bits, 2 * bits + 1), total)


def solutions_of(problem):
    bits = problem.num_search_qubits
    return [f"{x:0{bits}b}" for x in range(2**bits) if problem.is_solution(x)]


def measured(problem, device, **options):
    """Return the success, and the compiled search. A circuit too wide to simulate quickly gives its prediction."""
    solutions = solutions_of(problem)
    found = compile_search(problem, device, num_solutions=len(solutions), fractional=True, decoupling=True, **options)
    is_wide = found.size.qubits > MAX_DENSE_QUBITS
    return found.field_probability if is_wide else success(found.circuit, solutions, device, error=ERROR), found


def shown(figure):
    value, found = figure
    return "~" * (found.size.qubits > MAX_DENSE_QUBITS) + f"{value:.3f}"


def own_oracles(folder):
    clauses = random_clauses(5, 12)
    formula = Problem.from_dimacs(write_dimacs(folder / "formula.cnf", 5, clauses))
    cases = {
        "6 marked bits, by MCMT": (Problem.from_marked(["010110"]), tutorial_oracle(["010110"])),
        "Two strings of 4 bits, by MCMT": (Problem.from_marked(["0110", "0010"]), tutorial_oracle(["0110", "0010"])),
        "The 2x2 Sudoku, by CNOT and MCX": (SUDOKU, sudoku_oracle()),
        "3-SAT, 5 variables, an ancilla for each of 12 clauses": (formula, clause_oracle(clauses, 5)),
        "`x + y == 12`, by a ripple-carry adder": (Problem.from_expression("x + y == 12", x=3, y=3), sum_oracle(3, 12)),
    }
    header("Oracle", "Device", "Stated directly", "Its logic read", "Ratio", "Its gates kept", "Solved bits")
    for name, (stated, oracle) in cases.items():
        own = Problem.from_circuit(oracle, qubits=stated.num_search_qubits)
        assert solutions_of(own) == solutions_of(stated)
        for device in DEVICES:
            direct, read, kept = (
                measured(stated, device),
                measured(own, device),
                measured(own, device, synthesis="literal"),
            )
            solved = f"{direct[1].solved_bits}, {read[1].solved_bits}"
            row(name, device, shown(direct), shown(read), f"{read[0] / direct[0]:.2f}", shown(kept), solved)


def kickback():
    cases = {
        "The 2x2 Sudoku": SUDOKU,
        "`x + y == 11 and x < y`": Problem.from_expression("x + y == 11 and x < y", x=3, y=3),
        "`x * y == 15`": Problem.from_expression("x * y == 15", x=2, y=3),
        "`x + y == 12`, blind": Problem.from_expression("x + y == 12", x=3, y=3).with_synthesis("blind"),
    }
    header("Formula", "Device", "Direct phase", "Kickback", "Ratio")
    for name, problem in cases.items():
        for device in DEVICES:
            direct, kicked = measured(problem, device), measured(problem, device, kickback=True)
            row(name, device, shown(direct), shown(kicked), f"{kicked[0] / direct[0]:.2f}")


def tables(folder):
    header("stock.csv", "Two-qubit gates in one iteration", "Success", "Classical")
    for where in ("city == 'Lyon' and price < 20", "price < 20"):
        problem = Problem.from_table(STOCK, where)
        figure = measured(problem, DEVICES[0])
        gates = compile_search(problem, DEVICES[0], iterations=1).size.two_qubit_gates
        row(f"`{where}`", gates, shown(figure), f"{classical(problem, figure[1]):.3f}")

    rng = random.Random(1)
    leads = {}
    while sum(map(len, leads.values())) < TABLES:
        path = folder / "table.csv"
        path.write_text("v\n" + "".join(f"{rng.randrange(16)}\n" for _ in range(16)))
        problem = Problem.from_table(path, f"v {rng.choice(['==', '<', '>='])} {rng.randrange(16)}")
        if 0 < len(solutions_of(problem)) < 8:
            value, found = measured(problem, DEVICES[0])
            leads.setdefault(found.num_solutions, []).append((value, classical(problem, found)))
    header("Matching rows of 16", "Tables", "Median success", "Least", "Classical")
    for matching, pairs in sorted(leads.items()):
        values, baselines = zip(*pairs)
        row(matching, len(pairs), f"{median(values):.3f}", f"{min(values):.3f}", f"{max(baselines):.3f}")


def classical(problem, found):
    return theory.classical_probability(problem.num_candidates, found.num_solutions, found.iterations)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        own_oracles(Path(name))
        kickback()
        tables(Path(name))
