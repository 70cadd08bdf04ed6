"""Running an OpenQASM 3 program's statements. The gates that they apply are the circuit."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any

from openqasm3 import ast as qasm
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate, Measure, Operation, Reset
from qiskit.circuit.library import GlobalPhaseGate

from ....errors import InputError
from .control_flow import ControlFlow, Jumped, variable_of
from .expressions import (
    MAX_WIDTH,
    Scope,
    assigned,
    declared_type,
    evaluate,
    indexed,
    named,
    selectors,
    size_of,
)
from .library import GateKind, gate_of_pragma
from .operators import CONSTANTS, FUNCTIONS, binary, is_measured
from .parsing import parse_operand
from .steps import modified
from .values import (
    FLOAT,
    Array,
    Bits,
    Cell,
    Invalid,
    Number,
    Qubits,
    Unknown,
    Unsupported,
    converted,
    real,
    zero,
)
from .wires import Wires

MAX_CALL_DEPTH = 50
MAX_GATE_DEPTH = 100


class UndefinedGate(Exception):
    pass


class Interpreter(ControlFlow):
    def __init__(self, library: Mapping[str, GateKind], max_bits: int) -> None:
        super().__init__()
        self.gates = ChainMap({}, dict(library))  # the program's own come first
        self.constants: Scope = ChainMap({}, {**CONSTANTS, **FUNCTIONS})  # all that a gate's body sees
        self.globals = self.constants.new_child()
        self.wires = Wires(max_bits)
        self.depth = 0

    def run(self, program: qasm.Program, physical_qubits: int) -> QuantumCircuit:
        if physical_qubits:
            for place, qubit in enumerate(self.wires.new_qubits(physical_qubits)):
                self.globals[f"${place}"] = Qubits([qubit], is_register=False)
        with suppress(Jumped):  # the parser lets only `end` get this far
            self.block(program.statements, self.globals)
        return self.steps.onto(self.wires.empty_circuit())

    def statement(self, node: Any, scope: Scope) -> None:
        match node:
            case qasm.QuantumGate() if callable(
                self.globals.maps[0].get(node.name.name)
            ):  # a subroutine, in the old way
                if node.modifiers:
                    raise Invalid("a subroutine takes no modifiers")
                scope[node.name.name](*(evaluate(part, scope) for part in (*node.arguments, *node.qubits)))
            case qasm.QuantumGate() | qasm.QuantumPhase():
                self.apply(node, scope)
            case qasm.QuantumGateDefinition():
                self.define_gate(node)
            case qasm.SubroutineDefinition():
                self.subroutines.append(node)
                self.declare(node.name.name, partial(self.call, node), scope)
            case qasm.QubitDeclaration():
                size = 1 if node.size is None else size_of(node.size, scope, MAX_WIDTH)
                self.declare(node.qubit.name, Qubits(self.wires.new_qubits(size), node.size is not None), scope)
            case qasm.AliasStatement():
                self.declare(node.target.name, evaluate(node.value, scope), scope)
            case qasm.ConstantDeclaration() | qasm.ClassicalDeclaration() | qasm.IODeclaration():
                self.declare_variable(node, scope)
            case qasm.ClassicalAssignment():
                self.assign(node.lvalue, node.op.name.removesuffix("="), node.rvalue, scope)
            case qasm.QuantumMeasurementStatement(target=None):
                qubits = getattr(evaluate(getattr(node.measure, "qubit", None), scope), "each", [])
                self.measure(node.measure, Bits([self.wires.unnamed[qubit] for qubit in qubits]), scope)
            case qasm.QuantumMeasurementStatement():
                self.measure(node.measure, evaluate(node.target, scope), scope)
            case qasm.QuantumReset():
                self.add(Reset(), [evaluate(node.qubits, scope)])
            case qasm.ExpressionStatement():
                evaluate(node.expression, scope)
            case qasm.Pragma():
                if found := gate_of_pragma(node.command):
                    self.add(found[0], [evaluate(parse_operand(operand), scope) for operand in found[1]])
            case qasm.Include() | qasm.QuantumBarrier() | qasm.DelayInstruction():
                self.spend(1)
            case qasm.ReturnStatement(expression=qasm.QuantumMeasurement() as measurement):
                raise Jumped(node, self.measure(measurement, None, scope))
            case _:
                self.control_flow(node, scope)

    # Variables

    def declare(self, name: str, value: Any, scope: Scope) -> None:
        if name in scope.maps[0]:
            raise Invalid(f"{name!r} is declared twice")
        scope[name] = value
        if scope is self.globals and isinstance(value, Qubits | Bits):
            self.wires.registers[name] = value

    def declare_variable(self, node: Any, scope: Scope) -> None:
        name = node.identifier.name
        if getattr(node, "io_identifier", None) is qasm.IOKeyword.input:
            return self.declare(name, Unknown(f"the unbound parameter {name!r}"), scope)
        if isinstance(node.type, qasm.DurationType | qasm.StretchType):
            return self.declare(name, Unknown("calculating with a duration"), scope)
        value = zero(declared_type(node.type, scope))
        self.spend(1 + len(getattr(value, "each", ())))
        source = getattr(node, "init_expression", None)
        if isinstance(source, qasm.QuantumMeasurement):
            self.measure(source, value, scope)
        elif source is not None:
            value = self.stored(value, [], evaluate(source, scope), source, scope)
        if isinstance(node, qasm.ConstantDeclaration) and scope is self.globals:
            self.constants[name] = value
        return self.declare(name, value, scope)

    def assign(self, target: Any, sign: str, source: Any, scope: Scope) -> None:
        if self.is_conditional:
            raise Unsupported("an assignment that depends on a measurement")
        self.spend(1)
        name = variable_of(target)
        value = evaluate(source, scope)
        if sign:
            value = binary(sign, evaluate(target, scope), value)
        value = self.stored(named(name, scope), selectors(getattr(target, "indices", [])), value, source, scope)
        owner = next(names for names in scope.maps if name in names)
        if owner is self.constants.maps[-1] or (owner is self.globals.maps[0] and name in self.constants.maps[0]):
            raise Invalid(f"{name!r} is a constant")
        owner[name] = value

    def stored(self, old: Any, indices: Sequence[Any], new: Any, source: Any, scope: Scope) -> Any:
        """Measured bits cannot be copied. Those that a subroutine returns move to their new variable instead."""
        if not (is_measured(new) and isinstance(old, Bits) and isinstance(source, qasm.FunctionCall)):
            return assigned(old, indices, new, scope)
        cells = indexed(old, indices, scope).each
        if len(cells) != len(new.each):
            raise Invalid(f"{len(new.each)} bits are assigned to {len(cells)}")
        for cell, returned in zip(cells, new.each):
            cell.content = returned.content
        return old

    # Gates, measurements and subroutines

    def add(self, gate: Operation, operands: Sequence[Any]) -> None:
        before = len(self.steps.each)
        self.steps.apply(gate, operands)
        self.spend(len(self.steps.each) - before)

    def apply(self, node: Any, scope: Scope) -> None:
        is_phase = isinstance(node, qasm.QuantumPhase)
        angles = [real(evaluate(angle, scope)) for angle in ([node.argument] if is_phase else node.arguments)]
        operands = [evaluate(operand, scope) for operand in node.qubits]
        if is_phase and not node.modifiers:
            self.steps.phase += angles[0]
            return
        if not is_phase and node.name.name not in self.gates:
            raise UndefinedGate(node.name.name)
        kind = GateKind(GlobalPhaseGate, 1, 0) if is_phase else self.gates[node.name.name]
        if len(angles) != kind.num_params:
            raise Invalid(f"the gate takes {kind.num_params} parameters")
        gate: Operation = kind.build(*angles)
        for modifier in reversed(node.modifiers):
            name = modifier.modifier.name
            if name == "pow":
                argument = real(evaluate(modifier.argument, scope))
            else:
                argument = 1 if modifier.argument is None else size_of(modifier.argument, scope, MAX_WIDTH)
            gate = modified(gate, name, argument)
        self.add(gate, operands[: gate.num_qubits] if is_phase else operands)

    def define_gate(self, node: qasm.QuantumGateDefinition) -> None:
        """Its body is run once for each set of angles that it is applied with."""
        name = node.name.name
        if name in self.gates.maps[0]:
            raise Invalid(f"the gate {name!r} is defined twice")

        @cache
        def build(*angles: float) -> Gate:
            definition = QuantumCircuit(len(node.qubits))
            names = {parameter.name: Number(FLOAT, angle) for parameter, angle in zip(node.arguments, angles)}
            qubits = {own.name: Qubits([qubit], False) for own, qubit in zip(node.qubits, definition.qubits)}
            with self.nested(MAX_GATE_DEPTH), self.recording() as steps:
                self.block(node.body, self.constants.new_child(names | qubits))
            gate = Gate(name, len(node.qubits), list(angles))
            gate.definition = steps.onto(definition)
            return gate

        self.gates[name] = GateKind(build, len(node.arguments), len(node.qubits))

    def measure(self, node: Any, target: Any, scope: Scope) -> Bits:
        qubits = evaluate(node.qubit, scope)
        if not isinstance(qubits, Qubits):
            raise Invalid("only qubits can be measured")
        bits = target or Bits([Cell() for _ in qubits.each], qubits.is_register)
        if not isinstance(bits, Bits) or len(bits.each) != len(qubits.each):
            raise Invalid("a measurement needs one bit for each qubit")
        if self.is_conditional and any(cell.content == 1 for cell in bits.each):  # a new wire would start at 0
            raise Unsupported("a measurement in a branch, into a bit that was set,")
        self.spend(len(bits.each))
        for qubit, cell in zip(qubits.each, bits.each):
            self.steps.each.append(CircuitInstruction(Measure(), [qubit], [self.wires.clbit_of(cell)]))
        return bits

    def call(self, definition: qasm.SubroutineDefinition, *arguments: Any) -> Any:
        if len(arguments) != len(definition.arguments):
            raise Invalid(f"{definition.name.name} takes {len(definition.arguments)} arguments")
        scope = self.globals.new_child()
        for parameter, argument in zip(definition.arguments, arguments):
            scope[parameter.name.name] = self.passed(argument, parameter)
        try:
            with self.nested(MAX_CALL_DEPTH):
                self.block(definition.body, scope)
        except Jumped as jump:
            if isinstance(jump.statement, qasm.EndStatement):
                raise
            if is_measured(jump.value) or jump.value is None or definition.return_type is None:
                return jump.value
            return converted(jump.value, declared_type(definition.return_type, self.globals))
        return Unknown("the value of a subroutine that returns none")

    def passed(self, argument: Any, parameter: Any) -> Any:
        """Qubits and arrays are passed by reference, and all else as a copy in the parameter's type."""
        if isinstance(parameter, qasm.QuantumArgument):
            size = 1 if parameter.size is None else size_of(parameter.size, self.globals, MAX_WIDTH)
            if not isinstance(argument, Qubits) or len(argument.each) != size:
                raise Invalid(f"the parameter {parameter.name.name!r} takes {size} qubits")
            return Qubits(argument.each, parameter.size is not None)
        if not isinstance(parameter.type, qasm.ArrayReferenceType):
            return converted(argument, declared_type(parameter.type, self.globals))
        if not isinstance(argument, Array):
            raise Invalid(f"the parameter {parameter.name.name!r} takes an array")
        if argument.is_slice and parameter.access is not qasm.AccessControl.readonly:
            raise Unsupported("passing a slice as a mutable array")
        return argument

    @contextmanager
    def nested(self, most: int) -> Iterator[None]:
        if self.depth >= most:
            raise InputError(f"The circuit's subroutines and gates nest past {most} levels.")
        self.spend(1)
        line = self.line
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1
        self.line = line
