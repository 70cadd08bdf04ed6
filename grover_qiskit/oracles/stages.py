"""The oracle of a test on a function's value, in two circuits: U_f, and the test on the qubits that U_f writes.

Minimum and collision finding change the test in every round. U_f stays, so it is compiled, and simulated, only once.
"""

from __future__ import annotations

from typing import NamedTuple

from ..gates.gate import Gate
from ..logic.formula import Formula
from ..logic.network import Network
from ..logic.words import Word, as_word
from ..problems.statement import Stages, ValueStatement
from .compiler import Style, compile_predicate, compile_word
from .oracle import Oracle


class Stage(NamedTuple):
    gates: list[Gate]
    width: int
    outputs: range


def _stage(oracle: Oracle) -> Stage:
    outputs = range(oracle.width, oracle.width + len(oracle.computation.outputs))
    return Stage(oracle.flip(*outputs), outputs.stop, outputs)


def value_stage(function: ValueStatement) -> Stage:
    """Return the circuit that writes whether the input is allowed, and then the value's bits."""
    word = function.word
    return _stage(Oracle(compile_word(word.network, [function.allowed, *word.bits], Style())))


def test_stage(stages: Stages) -> Stage:
    """Return the circuit that reads those qubits, and writes whether the input is a solution."""
    word = stages.function.word
    network = Network(1 + len(word.bits))
    allowed, *bits = network.inputs
    passes = as_word(network, stages.test(Word(network, bits, word.low, word.high, word.kind))).nonzero
    return _stage(Oracle(compile_predicate(Formula(network, network.all_of([allowed, passes])), Style())))
