"""Real problems on fake_kingston, under the field model: beside Qiskit and Qrisp, and as large as still pays.

A figure with ~ is the field model's prediction, for a peer's routed circuit that is too wide to simulate.
"""

import operator
from functools import reduce
from itertools import count

import numpy as np
import qrisp
from common import as_expression, header, random_clauses, repeated, row
from qiskit import QuantumCircuit
from qiskit.circuit.library import OrGate, PhaseOracleGate, grover_operator
from scoring import MAX_DENSE_QUBITS, as_sent, peer_candidate, success

from grover_qiskit import Problem, compile_search, search, theory
from grover_qiskit.devices.visibility import stands_out

DEVICE = "fake_kingston"
SHOTS = 4096
WEIGHTS = [3, 5, 6, 9, 13, 14, 19, 23, 29, 31]


def solutions_of(problem):
    bits = problem.num_search_qubits
    return [f"{x:0{bits}b}" for x in range(2**bits) if problem.is_solution(x)]


def ours(problem, **options):
    solutions = solutions_of(problem)
    found = compile_search(problem, DEVICE, num_solutions=len(solutions), fractional=True, decoupling=True, **options)
    return f"{success(found.circuit, solutions, DEVICE):.3f}"


def peer(oracle, problem):
    """Return the success at the better of one and two iterations, with Qiskit's diffuser."""
    solutions = solutions_of(problem)
    bits = problem.num_search_qubits
    share = len(solutions) / 2**bits
    step = grover_operator(oracle, reflection_qubits=list(range(bits)))

    def predicted(candidate):
        return candidate.success(theory.success_probability(share, candidate.draft.iterations), share)

    best = max((peer_candidate([repeated(step, bits, k)], k, DEVICE, [1]) for k in (1, 2)), key=predicted)
    if len(best.layout) > MAX_DENSE_QUBITS:
        return f"~{predicted(best):.3f}"
    return f"{success(as_sent(best, DEVICE), solutions, DEVICE):.3f}"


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


def beside_peers():
    header("Problem", "Guessing", "Ours", "Qiskit, from clauses", "Qrisp", "Ours, enumerated", "`PhaseOracleGate`")
    for bits, number in ((4, 15), (5, 20)):
        clauses = random_clauses(bits, number, seed=3)
        text = as_expression(clauses)
        problem = Problem.from_expression(text)
        table = QuantumCircuit(bits)
        table.append(PhaseOracleGate(text, var_order=[f"x{v:02}" for v in range(1, bits + 1)]), range(bits))
        row(
            f"3-SAT, {bits} variables, {number} clauses",
            f"{len(solutions_of(problem)) / 2**bits:.3f}",
            ours(problem),
            peer(from_clauses(clauses, bits), problem),
            peer(qrisp_clauses(clauses, bits), problem),
            ours(problem, synthesis="enumerated"),
            peer(table, problem),
        )
    arithmetic = [("x + y == 12", 3, lambda x, y: x + y == 12), ("x * y == 6", 2, lambda x, y: x * y == 6)]
    for text, width, predicate in arithmetic:
        problem = Problem.from_expression(text, x=width, y=width)
        theirs = peer(from_qrisp(predicate, [qrisp.QuantumFloat(width) for _ in "xy"]), problem)
        guess = len(solutions_of(problem)) / 4**width
        row(f"`{text}`, {width} bits each", f"{guess:.3f}", ours(problem), "", theirs, "", "")


def three_sat():
    for bits in count(5):
        clauses = random_clauses(bits, 4 * bits, seed=5)
        yield f"{bits} variables, {4 * bits} clauses", Problem.from_expression(as_expression(clauses))


def colourings():
    """Each vertex is joined to the two before it."""
    for size in count(3):
        text = " and ".join(f"v{a} != v{b}" for b in range(size) for a in range(max(0, b - 2), b))
        yield f"{size} vertices, 3 colours", Problem.from_expression(text, **{f"v{a}": range(3) for a in range(size)})


def sums():
    for width in count(3):
        text = f"x + y == {2 ** (width + 1) - 5} and x < y"
        yield f"`{text}`, {width} bits each", Problem.from_expression(text, x=width, y=width)


def products():
    for target, widths in ((10, (2, 3)), (21, (3, 3)), (55, (3, 4)), (143, (4, 4))):
        problem = Problem.from_expression(f"x * y == {target}", x=widths[0], y=widths[1])
        yield f"`x * y == {target}`, {sum(widths)} bits", problem


def subset_sums():
    for size in range(5, len(WEIGHTS) + 1):
        total = " + ".join(f"{weight} * b{number}" for number, weight in enumerate(WEIGHTS[:size]))
        bits = {f"b{number}": 1 for number in range(size)}
        yield f"{size} weights", Problem.from_expression(f"{total} == {sum(WEIGHTS[:size:2])}", **bits)


def largest():
    """Grow each kind of problem until a run's own verdict no longer says that it beats classical search."""
    header("Kind", "Largest", "Two-qubit gates", "Success", "Classical, as many queries")
    kinds = {"3-SAT": three_sat, "Colouring": colourings, "Sum": sums, "Product": products, "Subset sum": subset_sums}
    for kind, problems in kinds.items():
        best = ["none", "", "", ""]
        for name, problem in problems():
            count = len(solutions_of(problem))
            plan = compile_search(problem, DEVICE, num_solutions=count, fractional=True, decoupling=True)
            classical = theory.classical_probability(problem.num_candidates, count, plan.iterations)
            if plan.field_probability < classical or not stands_out(plan.field_probability, classical, SHOTS):
                break  # a simulation would take long to show the same
            result = search(problem, backend=DEVICE, noise="field", num_solutions=count, shots=SHOTS, seed=1)
            if result.verdict != "beats classical search":
                break
            figures = (result.success_probability, result.classical_probability)
            best = [name, result.circuit.two_qubit_gates, *(f"{figure:.3f}" for figure in figures)]
        row(kind, *best)


if __name__ == "__main__":
    beside_peers()
    largest()
