"""OpenQASM 3's branches and loops. They are unrolled, unless a measurement decides them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from openqasm3 import ast as qasm
from qiskit.circuit import CircuitInstruction, IfElseOp, WhileLoopOp

from ....errors import InputError
from .expressions import Scope, declared_type, evaluate, inclusive_range, mentions
from .operators import truth
from .steps import Steps, as_blocks
from .values import INT, Array, Bits, Invalid, Number, Unsupported, converted, integer

MAX_STEPS = 2_000_000
MAX_WHILE_ROUNDS = 50_000

_Exit = qasm.BreakStatement | qasm.ReturnStatement | qasm.EndStatement
_Jump = _Exit | qasm.ContinueStatement
_Change = qasm.ClassicalAssignment | qasm.QuantumMeasurement


class Jumped(Exception):
    """A ``break``, ``continue``, ``return`` or ``end``, on its way to the statement that it leaves."""

    def __init__(self, statement: Any, value: Any = None) -> None:
        self.statement = statement
        self.value = value


class ControlFlow(ABC):
    """Decides which statements run, and how often. What each does is the interpreter's business."""

    def __init__(self) -> None:
        self.steps = Steps()
        self.subroutines: list[qasm.SubroutineDefinition] = []
        self.line = 1  # of the statement that runs, for messages
        self.work = 0
        self.is_conditional = False  # inside a branch that a measurement decides

    @abstractmethod
    def statement(self, node: Any, scope: Scope) -> None: ...

    def spend(self, work: int) -> None:
        self.check_room(work)
        self.work += work

    def check_room(self, work: int) -> None:
        if self.work + work > MAX_STEPS:
            raise InputError(f"The circuit unrolls past {MAX_STEPS:,} steps.")

    def block(self, statements: Iterable[Any], scope: Scope) -> None:
        for node in statements:
            self.line = node.span.start_line
            self.statement(node, scope)

    @contextmanager
    def recording(self) -> Iterator[Steps]:
        outer, self.steps = self.steps, Steps()
        try:
            yield self.steps
        finally:
            self.steps = outer

    def control_flow(self, node: Any, scope: Scope) -> None:
        match node:
            case qasm.ForInLoop():
                self.for_loop(node, scope)
            case qasm.WhileLoop():
                self.while_loop(node, scope)
            case qasm.BranchingStatement():
                self.branch(node, scope)
            case qasm.SwitchStatement():
                target = integer(evaluate(node.target, scope))
                taken = (body for labels, body in node.cases if target in [integer(evaluate(x, scope)) for x in labels])
                self.block(filter(None, [next(taken, node.default)]), scope)
            case qasm.CompoundStatement(statements=body) | qasm.Box(body=body):
                self.block(body, scope.new_child())
            case qasm.ReturnStatement():
                raise Jumped(node, node.expression and evaluate(node.expression, scope))
            case qasm.BreakStatement() | qasm.ContinueStatement() | qasm.EndStatement():
                raise Jumped(node)
            case _:
                raise Unsupported("the statement")

    def branch(self, node: qasm.BranchingStatement, scope: Scope) -> None:
        condition = truth(evaluate(node.condition, scope))
        if isinstance(condition, bool):
            self.block(node.if_block if condition else node.else_block, scope.new_child())
        else:
            bodies = [node.if_block, node.else_block] if node.else_block else [node.if_block]
            self.conditional(IfElseOp, condition, bodies, scope)

    def conditional(self, operation: Callable[..., Any], condition: Any, bodies: Sequence[Any], scope: Scope) -> None:
        """Leave a branch or a loop for the backend to decide."""
        blocks = as_blocks(condition, [self.conditional_steps(body, scope) for body in bodies])
        self.steps.each.append(CircuitInstruction(operation(condition, *blocks), blocks[0].qubits, blocks[0].clbits))

    def conditional_steps(self, body: Sequence[Any], scope: Scope) -> Steps:
        was_conditional, self.is_conditional = self.is_conditional, True
        try:
            with self.recording() as steps:
                self.block(body, scope.new_child())
        except Jumped:
            raise Unsupported("a jump that depends on a measurement") from None
        self.is_conditional = was_conditional
        return steps

    def goes_on(self, body: Sequence[Any], scope: Scope) -> bool:
        """Run one round of a loop, and return False after a ``break``."""
        try:
            self.block(body, scope)
        except Jumped as jump:
            if not isinstance(jump.statement, qasm.BreakStatement | qasm.ContinueStatement):
                raise
            return isinstance(jump.statement, qasm.ContinueStatement)
        return True

    def for_loop(self, node: qasm.ForInLoop, scope: Scope) -> None:
        members = _members(node.set_declaration, scope)
        name = node.identifier.name
        kind = declared_type(node.type, scope)
        rounds = len(members[: MAX_STEPS + 1])
        if not mentions(node.block, _Jump):
            self.check_room(rounds)  # so that too many are refused before they are run
        if rounds > 1 and not self.tells_rounds_apart(node):
            self.repeat(node.block, rounds, scope)
            return
        for member in members:
            self.spend(1)
            value = converted(Number(INT, member) if isinstance(member, int) else member, kind)
            if not self.goes_on(node.block, scope.new_child({name: value})):
                break

    def tells_rounds_apart(self, loop: qasm.ForInLoop) -> bool:
        reads_its_variable = any(found.name == loop.identifier.name for found in mentions(loop.block, qasm.Identifier))
        has_effects = mentions(loop.block, _Jump | qasm.Pragma) or mentions([loop.block, self.subroutines], _Change)
        return bool(reads_its_variable or has_effects or mentions(self.subroutines, qasm.EndStatement))

    def repeat(self, body: Sequence[Any], times: int, scope: Scope) -> None:
        with self.recording() as once:
            self.block(body, scope.new_child())
        self.spend(len(once.each) * (times - 1))
        self.steps.each += once.each * times
        self.steps.phase += once.phase * times

    def while_loop(self, node: qasm.WhileLoop, scope: Scope) -> None:
        for rounds in range(MAX_WHILE_ROUNDS):
            self.spend(1)
            condition = truth(evaluate(node.while_condition, scope))
            if not isinstance(condition, bool):
                self.conditional_steps(node.block, scope)  # a trial, after which every bit that it measures is known
                condition = truth(evaluate(node.while_condition, scope))
                return self.conditional(WhileLoopOp, condition, [node.block], scope)
            if condition and rounds == 0 and self.never_ends(node, scope):
                raise InputError(
                    f"The while loop on line {self.line} has not ended, and would not within the limit of "
                    f"{MAX_WHILE_ROUNDS:,} rounds: nothing in it changes its condition."
                )
            if not (condition and self.goes_on(node.block, scope.new_child())):
                return None
        raise InputError(f"A while loop has not ended after {MAX_WHILE_ROUNDS:,} rounds.")

    def never_ends(self, loop: qasm.WhileLoop, scope: Scope) -> bool:
        reached = [loop.block, self.subroutines]
        read = {found.name for found in mentions(loop.while_condition, qasm.Identifier)}
        written = {variable_of(found.lvalue) for found in mentions(reached, qasm.ClassicalAssignment)}
        # Through an alias or an array parameter, one name may change another.
        may_alias = any(not isinstance(scope.get(name), Number | None) for name in written | read)
        exits = mentions(loop.block, _Exit) or mentions(self.subroutines, qasm.EndStatement)
        return not (exits or read & written or may_alias or mentions(reached, qasm.QuantumMeasurement))


def variable_of(target: Any) -> str:
    return str(target.name if isinstance(target, qasm.Identifier) else target.name.name)


def _members(node: Any, scope: Scope) -> Sequence[Any]:
    if isinstance(node, qasm.RangeDefinition):
        return inclusive_range(node, scope)
    if isinstance(node, qasm.DiscreteSet):
        return [evaluate(item, scope) for item in node.values]
    whole = evaluate(node, scope)
    if not isinstance(whole, Bits | Array):
        raise Invalid("a loop runs over a range, a set, bits or an array")
    return whole.each if isinstance(whole, Array) else [Bits([cell], False) for cell in whole.each]
