"""Working out which qubits of a user's oracle are searched, which are work, and which is the output.

What a circuit does cannot always settle it: a work qubit often does as an input too. So a first guess comes from
the registers and from how each qubit is used, and is then corrected by running the circuit.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import zip_longest

import numpy as np
from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister

from ...errors import InputError
from ...gates import bitslice
from ...gates.gate import Gate, classical_form
from ...gates.signs import NotAnOracle
from ...support.options import option
from ...support.randomness import random_inputs
from ..variables import MAX_SEARCH_BITS
from .checks import CheckedOracle, Roles, check_reading
from .outline import outline
from .qubit_names import qubit_names

_HELPER = re.compile(r"anc|aux|work|te?mp|scratch|carry|clause|check|dirty|clean", re.IGNORECASE)
_FLAG = re.compile(r"flag|out|target|res|phase|oracle|minus|kick", re.IGNORECASE)
MAX_CORRECTIONS = 64
SAMPLED_INPUTS = 256


class Layout:
    """A circuit's gates, with what can be told of its qubits without running it."""

    def __init__(self, circuit: QuantumCircuit, gates: list[Gate], kind: str | None) -> None:
        self.circuit = circuit
        self.gates = gates
        self.kind = kind
        self.touched = {qubit for gate in gates for qubit in gate.qubits}
        self.width = max(circuit.num_qubits, max(self.touched, default=0) + 1)
        self.registers: dict[QuantumRegister, list[int]] = {}
        named: set[int] = set()
        for register in circuit.qregs:
            qubits = [circuit.find_bit(qubit).index for qubit in register]
            if named.isdisjoint(qubits):  # or else it is an alias
                named.update(qubits)
                self.registers[register] = qubits
        if not self.registers:  # physical qubits, of which a file names only some
            self.registers = {QuantumRegister(1, "q"): sorted(self.touched) or list(range(circuit.num_qubits))}
        turned = [gate for gate in gates if gate.name != "p" and gate != Gate("x", gate.qubits[-1:])]
        self.only_read = self.touched - {gate.qubits[-1] for gate in turned}

    def named_like(self, pattern: re.Pattern[str]) -> set[int]:
        return {
            qubit for register, qubits in self.registers.items() if pattern.match(register.name) for qubit in qubits
        }

    def first_guess(self) -> list[int]:
        """The first register that is not named as a helper, and any other with a qubit that is only ever read."""
        plain = [
            qubits
            for register, qubits in self.registers.items()
            if not isinstance(register, AncillaRegister)
            and not _FLAG.match(register.name)
            and not _HELPER.match(register.name)
        ]
        if plain and all(len(qubits) == 1 for qubits in plain):  # qubits declared one by one are as one register
            return [qubit for (qubit,) in plain]
        first, *others = plain or [next(iter(self.registers.values()))]
        return [*first, *(qubit for qubits in others if self.only_read.intersection(qubits) for qubit in qubits)]

    @cached_property
    def _outline(self) -> list[Gate]:
        return outline(self.circuit, self.gates)

    @cached_property
    def _classical(self) -> list[Gate] | None:
        return classical_form([_without_phases(gate) for gate in self._outline if gate.qubits])

    def may_hide_work(self, searched: Sequence[int]) -> bool:
        """Rotations in one flat register do not show what is written. Up to three qubits seldom include work."""
        is_rotated = any(gate.name in ("h", "u") for gate in self._outline)
        return len(self.registers) == 1 and len(searched) > 3 and is_rotated and self._classical is None

    def written_first(self) -> list[int]:
        """Return the qubits that receive an AND, or a sum of several others, before anything reads them."""
        sources: dict[int, set[int]] = defaultdict(set)
        read: set[int] = set()
        gates = self._classical or []
        for name, qubits, _ in gates:
            if name == "x" and qubits[-1] not in read:
                sources[qubits[-1]].update(qubits[:-1])
            read.update(qubits if name == "p" else qubits[:-1])
        has_wide_gates = any(len(gate.qubits) > 2 for gate in self._outline)  # otherwise it has been transpiled
        written = {qubit for qubit, found in sources.items() if len(found) > 1} | _counters(gates)
        return sorted(written) if has_wide_gates else []

    def check(self, searched: Sequence[int], starting_at_one: Sequence[int] = ()) -> CheckedOracle:
        """Return the reading with these inputs. Failing that, allow for work qubits that every input leaves at 1."""
        roles = Roles(tuple(searched), None, tuple(starting_at_one))
        try:
            return self._check_either_kind(roles)
        except NotAnOracle:
            left_at_one = () if starting_at_one else self._left_at_one(searched)
            if not left_at_one:
                raise
        return self._check_either_kind(roles._replace(left_at_one=left_at_one))

    def _left_at_one(self, searched: Sequence[int]) -> tuple[int, ...]:
        """Return the other qubits that end at 1 on a sample of inputs."""
        gates = classical_form(gate for gate in self.gates if gate.qubits)
        if gates is None:
            return ()
        inputs = random_inputs(np.random.default_rng(0), len(searched), SAMPLED_INPUTS)
        batch = bitslice.batch_of(inputs, len(searched))
        row_of = dict(zip(searched, batch.rows))
        rows, _ = bitslice.run(gates, [row_of.get(qubit, False) for qubit in range(self.width)], self.width)
        return tuple(qubit for qubit, row in enumerate(rows) if qubit not in row_of and batch.unpacked(row).all())

    def _check_either_kind(self, roles: Roles) -> CheckedOracle:
        """Read it as a phase oracle or, if some other qubit does not come back to 0, as a bit oracle onto that."""
        searched = roles.searched
        try:
            checked = check_reading(self.gates, self.width, roles)
        except NotAnOracle as fault:
            if self.kind == "phase" or fault.qubit is None or fault.qubit in searched:
                raise
            try:
                # An output that is 1 on nearly every input is no work qubit, and must not be inverted.
                left_at_one = tuple(qubit for qubit in roles.left_at_one if qubit != fault.qubit)
                return check_reading(
                    self.gates, self.width, roles._replace(output=fault.qubit, left_at_one=left_at_one)
                )
            except NotAnOracle as second:
                raise (second if self.kind == "bit" else fault) from None
        if self.kind != "bit":
            return checked
        spare = [qubit for qubit in range(self.width) if qubit not in (*searched, *roles.left_at_one)]
        if not spare:
            raise InputError(
                f"A bit oracle needs an output qubit beside the searched ones. Check {option('search_qubits')}."
            )
        return check_reading(self.gates, self.width, roles._replace(output=spare[0]))


def _counters(gates: Sequence[Gate]) -> set[int]:
    """Return the qubits that start by counting several others. A counter's carries read it before it is written.

    Adding 1 flips the highest bit first, and each later gate flips one of the controls of the gate before.
    """
    counted: dict[frozenset[int], set[int]] = {}
    used: set[int] = set()
    bits: set[int] = set()
    for gate, following in zip_longest(gates, gates[1:]):
        controls = set(gate.qubits[:-1])
        if gate.name == "x":
            bits.add(gate.qubits[-1])
            if following and following.name == "x" and set(following.qubits) == controls and len(controls) > 1:
                continue
        if len(bits) > 1 and (frozenset(bits) in counted or used.isdisjoint(bits)):
            counted.setdefault(frozenset(bits), set()).update(controls)
        used.update(bits, gate.qubits)
        bits = set()
    return {qubit for counter, sources in counted.items() if len(sources) > 1 for qubit in counter}


def _without_phases(gate: Gate) -> Gate:
    return Gate("x", gate.qubits) if gate.name.startswith("relative_x") else gate


def infer_roles(layout: Layout) -> tuple[CheckedOracle, str | None]:
    """Return the reading, and what is doubtful about it."""
    checked, doubt = _likeliest_reading(layout)
    if not doubt and not checked.rarer_share and checked.may_mark:
        doubt = "No solution was among the random inputs that were tried, so this reading rests on its gates alone."
    ignored = [layout.circuit.qubits[qubit] for qubit in checked.ignored_qubits()] if checked.rarer_share else []
    if ignored:
        unused = f"What it marks does not depend on {qubit_names(layout.circuit, ignored)}, which may be no input."
        doubt = f"{doubt} {unused}" if doubt else unused
    return checked, doubt


def _likeliest_reading(layout: Layout) -> tuple[CheckedOracle, str | None]:
    checked = _corrected(layout, layout.first_guess())
    if not checked.may_mark:
        return _marking_something(layout, checked)
    narrower = _without_work_qubits(layout, checked)
    if narrower:
        return narrower, "Some qubits are written before they are read, so they are taken as work qubits."
    searched = checked.roles.searched
    read = [qubits for qubits in layout.registers.values() if set(qubits) & set(searched)]
    if 1 < len(read) < sum(map(len, read)):
        return checked, "Several registers are read as inputs."
    if _could_be_wider(layout, checked):
        return checked, "Its other qubits could be inputs too."
    if layout.may_hide_work(searched):
        return checked, "Its gates do not show whether some of those are work qubits."
    return checked, None


def _corrected(layout: Layout, guess: Sequence[int]) -> CheckedOracle:
    """A qubit that the circuit changes is no input. Drop such qubits one by one; failing that, try others."""
    searched = list(guess)
    faults: list[NotAnOracle] = []
    while searched and len(faults) < MAX_CORRECTIONS:
        try:
            checked = layout.check(searched)
        except NotAnOracle as fault:
            faults.append(fault)
            if fault.qubit not in searched:
                break
            searched.remove(fault.qubit)
        else:
            if not faults or checked.may_mark:
                return checked
            break
    # A work qubit that is taken for an input can spoil the phases, or another work qubit.
    suspects = layout.written_first()
    others = [
        [qubit for qubit in searched if qubit not in suspects],
        *(searched[:size] for size in range(len(searched) - 1, 1, -1)),
    ]
    for searched in others[:MAX_CORRECTIONS]:
        checked_or_none = _attempt(layout, searched)
        if checked_or_none and _uses_the_rest_as_work(layout, checked_or_none):
            return checked_or_none
    raise faults[0]


def _uses_the_rest_as_work(layout: Layout, checked: CheckedOracle) -> bool:
    return layout.only_read.issubset(checked.roles.searched)


def _attempt(layout: Layout, searched: Sequence[int], starting_at_one: Sequence[int] = ()) -> CheckedOracle | None:
    """Return the reading if it makes an oracle that marks something."""
    if not searched or len(searched) > MAX_SEARCH_BITS:
        return None
    with suppress(InputError):
        checked = layout.check(searched, starting_at_one)
        if checked.may_mark:
            return checked
    return None


def _marking_something(layout: Layout, empty: CheckedOracle) -> tuple[CheckedOracle, str | None]:
    """An oracle that marks nothing is more likely to have been misread."""
    searched = empty.roles.searched
    rest = sorted(layout.touched.difference(searched, [empty.roles.output]))
    flags = sorted(layout.named_like(_FLAG).intersection(rest)) or sorted(layout.named_like(_HELPER).intersection(rest))
    for ones in ([qubit] for qubit in flags[:MAX_CORRECTIONS]):
        checked = _attempt(layout, searched, ones)
        if checked:
            return checked, "It marks nothing unless one qubit starts at 1, so it is given that."
    for register_count in range(2, min(len(layout.registers), MAX_CORRECTIONS) + 1):
        wider = [qubit for qubits in list(layout.registers.values())[:register_count] for qubit in qubits]
        checked = _attempt(layout, [qubit for qubit in wider if qubit != empty.roles.output])
        if checked:
            return checked, "Several registers are read as inputs."
    return empty, None


def _without_work_qubits(layout: Layout, checked: CheckedOracle) -> CheckedOracle | None:
    """A work qubit that is searched adds solutions of its own. An input that is changed in place seldom does."""
    searched = checked.roles.searched
    suspects = set(layout.written_first()).intersection(searched)
    narrower = _attempt(layout, [qubit for qubit in searched if qubit not in suspects]) if suspects else None
    if narrower and (not narrower.rarer_share or narrower.rarer_share < checked.rarer_share * 2 ** len(suspects)):
        return narrower
    return None


def _could_be_wider(layout: Layout, checked: CheckedOracle) -> bool:
    """Where the gates do not show that the other registers are written to, see whether they would do as inputs."""
    known = {
        *checked.roles.searched,
        checked.roles.output,
        *layout.written_first(),
        *layout.named_like(_FLAG),
        *layout.named_like(_HELPER),
    }
    others = [
        qubit
        for register, qubits in layout.registers.items()
        for qubit in qubits
        if qubit in layout.touched - known and not isinstance(register, AncillaRegister)
    ]
    return bool(others) and _attempt(layout, [*checked.roles.searched, *others]) is not None
