"""Real problems on fake_kingston, under the field model: beside Qiskit and Qrisp, and as large as still pays.

Each figure is a mean over several values of a problem's data: its constant, or the signs of its literals. A figure
with ~ holds the field model's prediction for some circuit that is too wide to simulate.
"""

import operator
import random
import tempfile
import warnings
from functools import partial, reduce
from itertools import count
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
import qrisp
from common import header, random_clauses, repeated, row, write_dimacs
from joblib import Parallel, delayed
from qiskit import QuantumCircuit
from qiskit.circuit.library import OrGate, PhaseOracleGate, grover_operator
from scoring import MAX_DENSE_QUBITS, as_sent, peer_candidate, success, with_qiskits_rzz

from grover_qiskit import Problem, compile_search, theory
from grover_qiskit.benchmarking import PRESENT_S_BOX
from grover_qiskit.circuits import phase_oracle
from grover_qiskit.devices.prediction.visibility import stands_out

DEVICE = "fake_kingston"
SHOTS = 4096
DATA_VALUES = 6
ERROR = 0.012  # the standard error for one value of the data, so at most 0.005 for the mean
WEIGHTS = [3, 5, 6, 9, 13, 14, 19, 23, 29, 31]


class Figure(NamedTuple):
    value: float
    is_predicted: bool = False


def mean_of(figures):
    return mean(figure.value for figure in figures)


def shown(figures):
    if None in figures:
        return ""
    return "~" * any(figure.is_predicted for figure in figures) + f"{mean_of(figures):.3f}"


def solutions_of(problem):
    bits = problem.num_search_qubits
    return [f"{x:0{bits}b}" for x in range(2**bits) if problem.is_solution(x)]


def is_a_search(problem):
    """With more solutions than this, there is little to amplify."""
    return 0 < len(solutions_of(problem)) <= problem.num_candidates / 4


def some_constants(text, constants, **variables):
    with warnings.catch_warnings(action="ignore"):  # of the constants that are out of reach
        searches = [c for c in constants if is_a_search(Problem.from_expression(f"{text} == {c}", **variables))]
    return sorted(random.Random(1).sample(searches, min(DATA_VALUES, len(searches))))


def some_signs(bits, number):
    """Return formulas with the same variables in each clause, and random signs."""
    shape = random_clauses(bits, number, seed=3)
    rng = random.Random(1)
    found = []
    while len(found) < DATA_VALUES:
        clauses = [[variable * rng.choice([1, -1]) for variable in clause] for clause in shape]
        if is_a_search(cnf_problem(clauses, bits)):
            found.append(clauses)
    return found


def cnf_problem(clauses, bits):
    with tempfile.TemporaryDirectory() as folder:
        return Problem.from_dimacs(write_dimacs(Path(folder) / "formula.cnf", bits, clauses))


def compiled(problem, synthesis):
    options = {"fractional": True, "decoupling": True, "synthesis": synthesis}
    return compile_search(problem, DEVICE, num_solutions=len(solutions_of(problem)), **options)


def simulated(found, problem):
    if found.size.qubits > MAX_DENSE_QUBITS:
        return Figure(found.field_probability, is_predicted=True)
    return Figure(success(found.circuit, solutions_of(problem), DEVICE, error=ERROR))


def classical(found, problem):
    return Figure(theory.classical_probability(problem.num_candidates, found.num_solutions, found.iterations))


def peer(oracle, problem):
    """Return the success at the best of one to three iterations, with Qiskit's diffuser."""
    solutions = solutions_of(problem)
    bits = problem.num_search_qubits
    share = len(solutions) / 2**bits
    step = grover_operator(oracle, reflection_qubits=list(range(bits)))

    def predicted(candidate):
        return candidate.success(theory.success_probability(share, candidate.draft.iterations), share)

    best = peer_candidate([repeated(step, bits, 1)], 1, DEVICE)
    for iterations in (2, 3):
        candidate = peer_candidate([repeated(step, bits, iterations)], iterations, DEVICE)
        if predicted(candidate) <= predicted(best):
            break
        best = candidate
    if len(best.layout) > MAX_DENSE_QUBITS:
        return Figure(predicted(best), is_predicted=True)
    circuits = [as_sent(best, DEVICE), *with_qiskits_rzz([repeated(step, bits, best.draft.iterations)], DEVICE)]
    return Figure(max(success(circuit, solutions, DEVICE, error=ERROR) for circuit in circuits))


def from_truth_table(problem):
    """``PhaseOracleGate`` works from the truth table, so it matters not how that is written."""
    names = [f"x{bit:02}" for bit in range(problem.num_search_qubits)]
    terms = [zip(names, reversed(solution)) for solution in solutions_of(problem)]
    text = " | ".join("(" + " & ".join("~" * (digit == "0") + name for name, digit in term) + ")" for term in terms)
    oracle = QuantumCircuit(len(names))
    oracle.append(PhaseOracleGate(text, var_order=names), range(len(names)))
    return oracle


def from_clauses(clauses, bits):
    """Qiskit's recipe: a work qubit for each clause."""
    oracle = QuantumCircuit(bits + len(clauses))
    for work, clause in enumerate(clauses, start=bits):
        oracle.append(OrGate(len(clause), flags=np.sign(clause).tolist()), [*(abs(v) - 1 for v in clause), work])
    undo = oracle.inverse()
    last = oracle.num_qubits - 1
    oracle.h(last)
    oracle.mcx(list(range(bits, last)), last)
    oracle.h(last)
    return oracle.compose(undo)


def from_qrisp(predicate, variables):
    @qrisp.auto_uncompute
    def oracle(*values):
        qrisp.z(predicate(*values))

    qrisp.merge(variables)
    oracle(*variables)
    compiled = variables[0].qs.compile()
    names = [qubit.identifier for qubit in compiled.qubits]
    searched = [names.index(qubit.identifier) for variable in variables for qubit in variable]
    order = [*searched, *(place for place in range(len(names)) if place not in searched)]
    flat = compiled.transpile().to_qiskit()
    return QuantumCircuit(len(names)).compose(flat, np.argsort(order).tolist())


def qrisp_clauses(clauses, bits):
    def holds(*values):
        satisfied = []
        for clause in clauses:
            flag = qrisp.QuantumBool()
            state = "".join("0" if v > 0 else "1" for v in clause)
            qrisp.mcx([values[abs(v) - 1][0] for v in clause], flag[0], ctrl_state=state)
            satisfied.append(flag.flip())
        return reduce(operator.and_, satisfied)

    return from_qrisp(holds, [qrisp.QuantumBool() for _ in range(bits)])


FAIR_COLUMNS = ["Guessing", "Classical", "Ours, blind", "Qiskit on our oracle", "Qiskit, from clauses", "Qrisp"]
INFORMED_COLUMNS = ["Ours, optimised", "Solved bits", "Qiskit on that oracle", "Ours, enumerated", "`PhaseOracleGate`"]


def figures(problem, clause_oracle, qrisp_oracle):
    blind, optimised, enumerated = (compiled(problem, one) for one in ("blind", "optimised", "enumerated"))
    return [
        Figure(blind.guess_probability),
        classical(blind, problem),
        simulated(blind, problem),
        peer(phase_oracle(problem.with_synthesis("blind"), kickback=False), problem),
        clause_oracle and peer(clause_oracle, problem),
        qrisp_oracle and peer(qrisp_oracle, problem),
        simulated(optimised, problem),
        Figure(optimised.solved_bits),
        peer(phase_oracle(problem, kickback=False), problem),
        simulated(enumerated, problem),
        peer(from_truth_table(problem), problem),
    ]


def cnf_figures(clauses, bits):
    return figures(cnf_problem(clauses, bits), from_clauses(clauses, bits), qrisp_clauses(clauses, bits))


def arithmetic_figures(text, operation, width, constant):
    theirs = from_qrisp(lambda x, y: operation(x, y) == constant, [qrisp.QuantumFloat(width) for _ in "xy"])
    return figures(Problem.from_expression(f"{text} == {constant}", x=width, y=width), None, theirs)


def s_box_figures(constant):
    table = qrisp.QuantumDictionary(dict(enumerate(PRESENT_S_BOX)), return_type=qrisp.QuantumFloat(4))
    theirs = from_qrisp(lambda key: table[key] == constant, [qrisp.QuantumFloat(4)])
    return figures(Problem.from_expression(f"{PRESENT_S_BOX}[k] == {constant}", k=4), None, theirs)


def beside_peers():
    families = {
        "3-SAT, 4 variables, 15 clauses": (partial(cnf_figures, bits=4), some_signs(4, 15)),
        "3-SAT, 5 variables, 20 clauses": (partial(cnf_figures, bits=5), some_signs(5, 20)),
        "`x + y == c`, 3 bits each": (
            partial(arithmetic_figures, "x + y", operator.add, 3),
            some_constants("x + y", range(16), x=3, y=3),
        ),
        "`x * y == c`, 2 bits each": (
            partial(arithmetic_figures, "x * y", operator.mul, 2),
            some_constants("x * y", range(16), x=2, y=2),
        ),
        "`S[k] == c`, a 4-bit S-box": (s_box_figures, some_constants(f"{PRESENT_S_BOX}[k]", range(16), k=4)),
    }
    rows = {}
    header("Problem", *FAIR_COLUMNS)
    for name, (measure, data) in families.items():
        rows[name] = list(map(shown, zip(*Parallel(n_jobs=-1)(map(delayed(measure), data)))))
        row(name, *rows[name][: len(FAIR_COLUMNS)])
    header("Problem", *INFORMED_COLUMNS)
    for name, cells in rows.items():
        row(name, *cells[len(FAIR_COLUMNS) :])


def equations(text, constants, **variables):
    chosen = some_constants(text, constants, **variables)
    return [Problem.from_expression(f"{text} == {constant}", **variables) for constant in chosen]


def three_sat():
    for bits in count(4):
        yield f"{bits} variables, {4 * bits} clauses", [cnf_problem(one, bits) for one in some_signs(bits, 4 * bits)]


def colourings():
    """Each vertex is joined to the two before it. There are no data, so the logic stays as stated."""
    for size in count(3):
        text = " and ".join(f"v{a} != v{b}" for b in range(size) for a in range(max(0, b - 2), b))
        yield f"{size} vertices, 3 colours", [Problem.from_expression(text, **{f"v{a}": range(3) for a in range(size)})]


def sums():
    for width in count(3):
        yield f"{width} bits each", equations("x + y", range(2 ** (width + 1)), x=width, y=width)


def products():
    for x, y in ((2, 2), (2, 3), (3, 3), (3, 4), (4, 4)):
        yield f"{x} bits by {y}", equations("x * y", range(2 ** (x + y)), x=x, y=y)


def subset_sums():
    for size in range(4, len(WEIGHTS) + 1):
        total = " + ".join(f"{weight} * x[{number}]" for number, weight in enumerate(WEIGHTS[:size]))
        yield f"{size} weights", equations(total, range(sum(WEIGHTS[:size]) + 1), x=size)


def measured(problem, synthesis):
    found = compiled(problem, synthesis)
    counts = map(Figure, (found.size.two_qubit_gates, found.solved_bits))
    return simulated(found, problem), classical(found, problem), *counts


def means(problems, synthesis):
    """Return the success, the classical search's, the gates and the solved bits, each for every problem."""
    return zip(*Parallel(n_jobs=-1)(delayed(measured)(problem, synthesis) for problem in problems))


def largest():
    """Grow each kind of problem until so many shots would no longer show that it beats classical search."""
    header("Kind", "Largest", "Two-qubit gates", "Blind", "Classical", "Optimised", "Its solved bits")
    kinds = {"3-SAT": three_sat, "Colouring": colourings, "Sum": sums, "Product": products, "Subset sum": subset_sums}
    for kind, families in kinds.items():
        best = None
        for name, problems in families():
            ours, theirs, gates, _ = means(problems, "blind")
            if mean_of(ours) < mean_of(theirs) or not stands_out(mean_of(ours), mean_of(theirs), SHOTS):
                best = best or ([f"none; the smallest is {name}", round(mean_of(gates)), ours, theirs], problems)
                break
            best = ([name, round(mean_of(gates)), ours, theirs], problems)
        (name, gates, ours, theirs), problems = best
        optimised, _, _, solved = means(problems, "optimised")
        row(kind, name, gates, shown(ours), shown(theirs), shown(optimised), f"{mean_of(solved):.1f}")


if __name__ == "__main__":
    beside_peers()
    largest()
