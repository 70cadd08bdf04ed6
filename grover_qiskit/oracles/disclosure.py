"""How much of a problem the compiler solved, measured on the logic that ran, and the sentences that say so."""

from __future__ import annotations

from typing import NamedTuple

from ..logic.formula import Formula
from ..problems.memo import once_per_problem
from ..problems.problem import Problem
from ..support.messages import plural
from ..support.options import option
from .choice import listed_strings
from .compiler import Style, compile_predicate
from .logic_choice import stated_logic
from .oracle import Oracle
from .reading import followed_oracle

MAX_LISTED_ANDS = 10_000  # larger logic is not compiled just to see whether it is a list of strings


class Rewriting(NamedTuple):
    """What became of the stated logic. The journal stores it, so fields are only ever added."""

    stated_ands: int = 0
    ands: int = 0
    solved_bits: int = 0  # the XOR equations on the search bits that it requires outright, beyond the stated ones
    is_list: bool = False  # nothing but a list of strings is left
    is_linear: bool = False  # nothing but XOR equations is left
    is_read: bool = False  # the stated logic was read out of the user's own gates


NO_ORACLE = Rewriting()


@once_per_problem  # a search in rounds asks for every round
def rewriting_of(problem: Problem, logic: Formula | None) -> Rewriting:
    """Set the logic of an oracle beside the problem as it was stated. None stands for the user's own gates."""
    statement = problem.statement
    stated = statement.logic
    if logic is None or not isinstance(stated, Formula):
        return NO_ORACLE
    stated_ands = _ands(stated)
    counts = Rewriting(
        stated_ands, stated_ands if logic is stated else _ands(logic), is_read=statement.read_from is not None
    )
    if statement.synthesis != "optimised" or statement.marked or logic is stated:
        return counts
    solved = max(0, logic.count_equations() - stated.count_equations())
    is_linear = counts.ands == len(logic.network.conjuncts(logic.output)) - 1
    return counts._replace(solved_bits=solved, is_list=_is_list(logic) and not _is_list(stated), is_linear=is_linear)


def _ands(logic: Formula) -> int:
    """A lookup counts as the one AND for each row that walking its rows takes."""
    gates = [logic.network.nodes[node] for node in logic.network.cone([logic.output])]
    rows = sum(len(gate.data) for gate in gates if gate.kind == "lookup")
    return rows + sum(len(gate.operands) - 1 for gate in gates if gate.kind == "and")


def _is_list(logic: Formula) -> bool:
    if _ands(logic) > MAX_LISTED_ANDS:
        return False
    return bool(listed_strings(Oracle(compile_predicate(logic, Style())), logic.num_search_bits))


def synthesis_used(problem: Problem, rewriting: Rewriting | None) -> str:
    """Where the user's own gates were kept, that is ``literal``, whatever was asked for."""
    is_kept = stated_logic(problem) is None and not (rewriting and rewriting.is_read)
    return "literal" if is_kept else problem.statement.synthesis


def solved_bits(problem: Problem, rewriting: Rewriting | None) -> int | None:
    """Return None for a job of an earlier release, which did not record its logic."""
    synthesis = synthesis_used(problem, rewriting)
    if synthesis == "enumerated":
        return problem.num_search_qubits
    if synthesis != "optimised" or problem.statement.marked:
        return 0
    return rewriting.solved_bits if rewriting else None


def synthesis_notes(problem: Problem, rewriting: Rewriting | None, *, on_device: bool = False) -> list[str]:
    """Say what became of the user's own gates, and what the compiler has come to know of the answer."""
    if stated_logic(problem) is not None:
        return _what_is_known(problem, rewriting)
    if rewriting is None or not rewriting.is_read:
        return [_why_kept(problem)] if on_device else []
    read = (
        "The logic was read out of your oracle, proved equal to it, and compiled anew. "
        f"{option('synthesis', 'literal')} keeps your gates."
    )
    return [read, *_what_is_known(problem, rewriting)]


def _why_kept(problem: Problem) -> str:
    kept = "Your oracle's gates were kept"
    if problem.statement.synthesis == "literal":
        return f"{kept}, as you asked."
    if followed_oracle(problem) is None:
        return (
            f"{kept}, because its logic cannot be read out of them. That takes X, Z, S and T gates with any controls, "
            "and H gates in pairs. Give the oracle as it was before transpiling."
        )
    return f"{kept}, since ours are predicted to do no better or do not fit."


def _what_is_known(problem: Problem, rewriting: Rewriting | None) -> list[str]:
    synthesis = problem.statement.synthesis
    if synthesis == "enumerated":
        return ["The answers were known beforehand: they were found classically, and the oracle only marks them."]
    if synthesis == "blind":
        return [_what_was_hidden(problem)]
    if rewriting is None or not (rewriting.solved_bits or rewriting.is_list):
        return []
    bits = plural(problem.num_search_qubits, "search bit")
    ands = f"{plural(rewriting.stated_ands, 'AND')} became {rewriting.ands:,}"
    sentences = [f"Rewriting solved {rewriting.solved_bits} of {bits} before the search ran: {ands}."]
    if not rewriting.solved_bits:
        sentences = [f"Rewriting solved the problem before the search ran: {ands}."]
    if rewriting.is_list:
        sentences.append("It left a plain list of strings, so the oracle names the answers.")
    elif rewriting.is_linear:
        sentences.append("Only XOR equations are left, so the answers can be read off the oracle.")
    return [" ".join([*sentences, f"To rule that out, use {option('synthesis', 'blind')}."])]


def _what_was_hidden(problem: Problem) -> str:
    shape = problem.statement.shape
    if shape is None:
        return (
            "This problem has no data to hide (a constant after == or !=, or a CNF's signs), "
            "so its logic is kept as stated."
        )
    return (
        f"Blind synthesis: the problem's data ({plural(len(shape.data), 'bit')}) enter through one-qubit gates alone. "
        "Every other gate follows from the rest of the problem, and is the same for other data."
    )
