"""What a search would cost, in words."""

from __future__ import annotations

from dataclasses import replace

from ...gates.cost import CircuitSize
from ...support.messages import YEAR, counted, duration, plural, rough
from ..results.inspection import Assumptions, Estimate, FaultTolerant
from .wording import Fact, Summary, TextTable

LIFETIME = 100 * YEAR


def estimate_summary(result: Estimate) -> Summary:
    def row(name: str, size: CircuitSize, toffolis: int) -> list[str]:
        return [name, *map(counted, (size.qubits, toffolis, size.two_qubit_gates, size.depth))]

    rows = [
        row("one oracle call", result.oracle, result.oracle_toffolis),
        row("whole search", result.circuit, result.toffolis),
    ]
    basis = plural(result.num_solutions, "solution") if result.num_solutions else "one solution (assumed)"
    iterations = "1 iteration" if result.iterations == 1 else f"{counted(result.iterations)} iterations"
    summary = Summary(
        f"{iterations} on {plural(result.num_search_qubits, 'search qubit')}",
        [("Problem", result.problem["description"]), ("Ideal", f"{result.ideal_probability:.4f} for {basis}")],
        table=TextTable(["", "qubits", "Toffolis", "two-qubit gates", "depth"], rows),
        notes=[
            "Counted with full connectivity, and depth in multi-controlled gates; a device needs more.",
            *result.notes,
        ],
    )
    found = result.fault_tolerant
    if found is None:
        return summary
    groups = {
        "With error correction": _machine_facts(found),
        "Time to find a solution": _race_facts(found),
        "Assumed": [*_assumed_facts(found.assumptions), *found.model.items()],
    }
    return replace(summary, lead=[_verdict(result, found)], groups=groups, notes=[*summary.notes, *_caveats(found)])


def pays(found: FaultTolerant) -> bool:
    return found.is_faster and found.quantum_seconds <= LIFETIME


def _verdict(result: Estimate, found: FaultTolerant) -> str:
    conditions = []
    if result.num_solutions is None:
        conditions.append("one solution")
    if "iterations" in result.options:
        conditions.append("the best number of iterations")
    subject = f"With {' and '.join(conditions)}, this search" if conditions else "This search"
    outcome = "would not pay"
    if pays(found):
        outcome = "would pay if nothing beats brute force"
    elif found.is_faster:
        outcome = "would never pay, though it beats brute force"
    classical = f"{duration(found.classical_seconds)} by brute force on {_cores(found.assumptions)}"
    return f"{subject} {outcome}: one quantum machine takes {duration(found.quantum_seconds)}, against {classical}."


def _cores(assumed: Assumptions) -> str:
    return "1 core" if assumed.cores == 1 else f"{counted(assumed.cores)} cores"


def _machine_facts(found: FaultTolerant) -> list[Fact]:
    facts = [
        ("Logical qubits", f"{found.logical_qubits:,}"),
        ("Code distance", str(found.code_distance)),
        ("Physical qubits", f"{rough(found.physical_qubits)}, with routing and factories"),
        ("Distillation", plural(found.distillation_rounds, "round")),
        ("Time", duration(found.seconds)),
    ]
    if found.machines > 1:
        share = f"each for {counted(found.iterations_per_machine)} iterations"
        facts.append(("Machines", f"{rough(found.machines)} like this at once, {share}"))
    return facts


def _race_facts(found: FaultTolerant) -> list[Fact]:
    break_even = "never: the limit on depth cuts the runs too short"
    if found.break_even and not found.break_even.bits:
        break_even = "none: the quantum search is faster at every size"
    elif found.break_even:
        bits, seconds = found.break_even.bits, found.break_even.seconds
        break_even = f"at about {bits:.0f} search bits, where both take {duration(seconds)}"
    return [
        ("Quantum", f"{duration(found.quantum_seconds)} on one machine"),
        ("Classical", f"{duration(found.classical_seconds)} on {_cores(found.assumptions)}, on average"),
        ("Break-even", break_even),
    ]


def _assumed_facts(assumed: Assumptions) -> list[Fact]:
    return [
        ("Error rate", f"p = {assumed.error_rate:g} for each physical gate"),
        ("Cycle time", duration(assumed.cycle_time)),
        ("Failure budget", f"{assumed.failure_budget:g} for a run: half for patches, half for magic states"),
        ("Depth limit", "none" if assumed.max_depth is None else counted(assumed.max_depth)),
        ("Classical speed", f"{rough(assumed.classical_rate)} inputs a second on each core"),
    ]


def _caveats(found: FaultTolerant) -> list[str]:
    notes = [
        "The machine is a rough model, and none like it exists. Another layout would trade qubits against time.",
        "The classical search tries inputs one by one. A solver that uses the problem's structure can be far faster.",
        "The break-even keeps this oracle's cost and number of solutions at every size; a real oracle grows.",
    ]
    if found.assumptions.max_depth is not None:
        notes.append(
            "The depth limit counts any multi-controlled gate as one layer. A limit on Clifford and T gates would "
            "take many more machines."
        )
    return notes
