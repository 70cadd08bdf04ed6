"""OpenQASM 3's constants, loops and subroutines, worked out so that Qiskit's importer sees only gates.

This walks the reference parser's tree. pyqasm does the same job, but changes phases, which an oracle cannot bear.
"""

from __future__ import annotations

import math
import operator
from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

from openqasm3 import ast as qasm

from ....errors import InputError

MAX_STEPS = 2_000_000
MAX_WHILE_ROUNDS = 50_000
MAX_CALL_DEPTH = 50
MAX_INTEGER_BITS = 1024

Scope = ChainMap[str, Any]  # a name stands for a number, a list of bits, or Qubits


class Unsupported(Exception):
    """Valid OpenQASM that cannot be worked out before the circuit runs."""


class Qubits(NamedTuple):
    each: list[qasm.IndexedIdentifier | qasm.Identifier]
    is_register: bool


def _divide(a: Any, b: Any) -> Any:
    return math.trunc(Fraction(a, b)) if isinstance(a, int) and isinstance(b, int) else a / b


def _growing(operation: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
    if abs(b) > MAX_INTEGER_BITS:
        raise OverflowError
    return operation(a, b)


_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda a, b: a - b * _divide(a, b) if isinstance(a * b, int) else math.fmod(a, b),
    "**": partial(_growing, operator.pow),
    "<<": partial(_growing, operator.lshift),
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "exp", "log", "floor")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan")},
    "ceiling": math.ceil,
}
_CONSTANTS = {"pi": math.pi, "\u03c0": math.pi, "tau": math.tau, "\u03c4": math.tau, "euler": math.e}


def unrolled(program: qasm.Program, max_qubits: int) -> qasm.Program:
    unroller = _Unroller(max_qubits)
    unroller.block(program.statements, unroller.globals)
    return qasm.Program(unroller.statements, program.version)


def _number(value: Any) -> Any:
    """A list of bits, lowest first, stands for the integer that it spells."""
    if isinstance(value, Qubits):
        raise Unsupported("a qubit in a classical expression")
    return sum(int(bit) << place for place, bit in enumerate(value)) if isinstance(value, list) else value


def _literal(value: Any) -> qasm.Expression:
    number = _number(value)
    return qasm.IntegerLiteral(int(number)) if isinstance(number, int) else qasm.FloatLiteral(number)


class _Unroller:
    def __init__(self, max_qubits: int) -> None:
        self.statements: list[Any] = []
        self.globals: Scope = ChainMap({})
        self.subroutines: dict[str, qasm.SubroutineDefinition] = {}
        self.qubits_left = max_qubits
        self.steps = 0
        self.depth = 0

    def block(self, statements: Iterable[Any], scope: Scope) -> None:
        self.steps += 1
        for statement in statements:
            self.steps += 1
            self.statement(statement, scope)
        if self.steps > MAX_STEPS:
            raise InputError(f"The circuit unrolls past {MAX_STEPS:,} steps.")

    def while_loop(self, node: qasm.WhileLoop, scope: Scope) -> None:
        for _ in range(MAX_WHILE_ROUNDS):
            if not _number(self.value(node.while_condition, scope)):
                return
            self.block(node.block, scope.new_child())
        raise InputError(f"A while loop has not ended after {MAX_WHILE_ROUNDS:,} rounds.")

    def statement(self, node: Any, scope: Scope) -> None:
        match node:
            case qasm.Include() | qasm.QuantumGateDefinition():
                self.statements.append(node)
            case qasm.QubitDeclaration():
                self.declare_qubits(node, scope)
            case qasm.ConstantDeclaration() | qasm.ClassicalDeclaration():
                self.declare_value(node, scope)
            case qasm.ClassicalAssignment(lvalue=qasm.Identifier(name=name)):
                self.assign(name, node.op.name.removesuffix("="), self.value(node.rvalue, scope), scope)
            case qasm.AliasStatement():
                scope[node.target.name] = self.value(node.value, scope)
            case qasm.SubroutineDefinition():
                self.subroutines[node.name.name] = node
            case qasm.ForInLoop():
                for value in self.members(node.set_declaration, scope):
                    self.block(node.block, scope.new_child({node.identifier.name: value}))
            case qasm.WhileLoop():
                self.while_loop(node, scope)
            case qasm.BranchingStatement():
                is_taken = _number(self.value(node.condition, scope))
                self.block(node.if_block if is_taken else node.else_block, scope.new_child())
            case qasm.Box():
                self.block(node.body, scope.new_child())
            case qasm.ExpressionStatement(expression=qasm.FunctionCall() as call):
                self.call(call.name.name, [self.value(argument, scope) for argument in call.arguments])
            case qasm.QuantumGate() if node.name.name in self.subroutines:
                self.call(node.name.name, [self.value(part, scope) for part in (*node.arguments, *node.qubits)])
            case qasm.QuantumGate():
                arguments = [_literal(self.value(argument, scope)) for argument in node.arguments]
                self.apply(replace(node, arguments=arguments), scope)
            case qasm.QuantumPhase():
                self.apply(replace(node, argument=_literal(self.value(node.argument, scope))), scope)
            case qasm.QuantumReset():
                self.statements += [qasm.QuantumReset(qubit) for qubit in self.value(node.qubits, scope).each]
            case qasm.QuantumMeasurementStatement(target=qasm.Identifier() | qasm.IndexedIdentifier()):
                self.measure(node, scope)
            case qasm.QuantumBarrier() | qasm.Pragma():
                pass
            case _:
                raise Unsupported(f"the statement on line {node.span.start_line}")

    def declare_qubits(self, node: qasm.QubitDeclaration, scope: Scope) -> None:
        name = node.qubit.name
        size = 1 if node.size is None else self.value(node.size, scope)
        self.qubits_left -= size
        if self.qubits_left < 0:
            raise InputError("The circuit declares too many qubits.")
        self.statements.append(qasm.QubitDeclaration(node.qubit, qasm.IntegerLiteral(size)))
        scope[name] = Qubits([_indexed(name, place) for place in range(size)], node.size is not None)

    def declare_value(self, node: Any, scope: Scope) -> None:
        name = node.identifier.name
        is_bits = isinstance(node.type, qasm.BitType)
        size = self.value(node.type.size, scope) if is_bits and node.type.size else 1
        if size > MAX_INTEGER_BITS:
            raise OverflowError
        if node.init_expression is not None:
            value = self.value(node.init_expression, scope)
            scope[name] = _converted(value, node.type, size)
        elif is_bits and scope is self.globals:  # to be measured into
            self.statements.append(qasm.ClassicalDeclaration(qasm.BitType(qasm.IntegerLiteral(size)), node.identifier))
            scope[name] = Qubits([_indexed(name, place) for place in range(size)], node.type.size is not None)
        else:
            scope[name] = _converted(0, node.type, size)

    def assign(self, name: str, sign: str, value: Any, scope: Scope) -> None:
        owner = next(names for names in scope.maps if name in names)
        value = _BINARY[sign](_number(owner[name]), _number(value)) if sign else value
        if isinstance(owner[name], Qubits | list) or abs(_number(value)) > 2**MAX_INTEGER_BITS:
            raise Unsupported(f"assigning to {name}")
        owner[name] = type(owner[name])(_number(value))

    def call(self, name: str, arguments: list[Any]) -> None:
        definition = self.subroutines[name]
        if self.depth == MAX_CALL_DEPTH:
            raise InputError(f"The circuit's subroutines nest past {MAX_CALL_DEPTH} levels.")
        names = [argument.name.name for argument in definition.arguments]
        self.depth += 1
        self.block(definition.body, self.globals.new_child(dict(zip(names, arguments, strict=True))))
        self.depth -= 1

    def apply(self, gate: Any, scope: Scope) -> None:
        """A gate on registers is applied to each of their qubits in turn."""
        modifiers = [
            replace(modifier, argument=modifier.argument and _literal(self.value(modifier.argument, scope)))
            for modifier in gate.modifiers
        ]
        operands = [self.value(qubits, scope) for qubits in gate.qubits]
        length = max((len(operand.each) for operand in operands if operand.is_register), default=1)
        columns = [operand.each if operand.is_register else operand.each * length for operand in operands]
        rows = list(zip(*columns, strict=True)) or [()]
        self.statements += [replace(gate, modifiers=modifiers, qubits=list(qubits)) for qubits in rows]

    def measure(self, node: Any, scope: Scope) -> None:
        for qubit, bit in zip(
            self.value(node.measure.qubit, scope).each, self.value(node.target, scope).each, strict=True
        ):
            self.statements.append(qasm.QuantumMeasurementStatement(qasm.QuantumMeasurement(qubit), bit))

    def members(self, node: Any, scope: Scope, length: int = 0) -> Sequence[Any]:
        """Return the values of a set, an inclusive range or a list. ``length`` closes a range that is open."""
        if isinstance(node, qasm.DiscreteSet):
            return [self.value(value, scope) for value in node.values]
        if not isinstance(node, qasm.RangeDefinition):
            return list(self.value(node, scope))
        step = self.value(node.step, scope) if node.step else 1
        first, last = (0, length - 1) if step > 0 else (length - 1, 0)
        ends = [self.value(end, scope) if end else default for end, default in ((node.start, first), (node.end, last))]
        first, last = (end + length if end < 0 else end for end in ends)
        return range(first, last + 1 if step > 0 else last - 1, step)

    def indexed(self, whole: Any, index: Any, scope: Scope) -> Any:
        if isinstance(index, list):
            (index,) = index
        if isinstance(whole, int):
            return whole >> self.value(index, scope) & 1
        items = whole.each if isinstance(whole, Qubits) else whole
        is_many = isinstance(index, qasm.DiscreteSet | qasm.RangeDefinition)
        places = self.members(index, scope, len(items)) if is_many else [self.value(index, scope)]
        chosen = [items[place] for place in places]
        if isinstance(whole, Qubits):
            return Qubits(chosen, is_many)
        return chosen if is_many else chosen[0]

    def value(self, node: Any, scope: Scope) -> Any:
        match node:
            case qasm.BitstringLiteral():
                return [node.value >> place & 1 for place in range(node.width)]
            case qasm.IntegerLiteral() | qasm.FloatLiteral() | qasm.BooleanLiteral():
                return node.value
            case qasm.ArrayLiteral():
                return [self.value(item, scope) for item in node.values]
            case qasm.Identifier():
                return scope[node.name] if node.name in scope else _CONSTANTS[node.name]
            case qasm.IndexedIdentifier():
                return reduce(
                    lambda whole, index: self.indexed(whole, index, scope), node.indices, scope[node.name.name]
                )
            case qasm.IndexExpression():
                return self.indexed(self.value(node.collection, scope), node.index, scope)
            case qasm.Concatenation():
                return Qubits([*self.value(node.lhs, scope).each, *self.value(node.rhs, scope).each], True)
            case qasm.BinaryExpression():
                return _BINARY[node.op.name](_number(self.value(node.lhs, scope)), _number(self.value(node.rhs, scope)))
            case qasm.UnaryExpression() if node.op.name != "~":  # which would need the value's width
                operand = _number(self.value(node.expression, scope))
                return -operand if node.op.name == "-" else not operand
            case qasm.Cast() if not isinstance(node.type, qasm.BitType):
                return _converted(self.value(node.argument, scope), node.type, 1)
            case qasm.FunctionCall() if node.name.name in _FUNCTIONS:
                return _FUNCTIONS[node.name.name](*(self.value(argument, scope) for argument in node.arguments))
        raise Unsupported(f"the expression on line {node.span.start_line}")


def _indexed(name: str, place: int) -> qasm.IndexedIdentifier:
    return qasm.IndexedIdentifier(qasm.Identifier(name), [[qasm.IntegerLiteral(place)]])


def _converted(value: Any, kind: Any, size: int) -> Any:
    match kind:
        case qasm.ArrayType():
            return value
        case qasm.BitType():
            return [_number(value) >> place & 1 for place in range(size)]
        case qasm.BoolType():
            return bool(_number(value))
        case qasm.IntType() | qasm.UintType():
            return int(_number(value))
    return float(_number(value))
