"""The one solver for the hidden subgroup problem on a finite abelian group."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import product

import numpy as np
from qiskit import QuantumCircuit

from ...analysis.judging.baselines import baseline_rng
from ...analysis.judging.fourier import Characters, judge_subgroup, readings_of
from ...analysis.results.subgroups import SubgroupResult
from ...backends.interface import Request, Sample, check_shots
from ...backends.registry import BackendLike
from ...circuits.fourier import FourierSampling
from ...errors import BackendError, InputError
from ...gates.gate import Gate
from ..runner import Runner
from .lattice import Element, annihilator, is_trivial_on, span
from .parity import exact_solutions, likely_secret

MAX_PROMISE_CHECK = 2**16  # elements; a larger group is taken on trust
ATTEMPTS = 12
MAX_LATTICE_BITS = 10  # a longer secret of Simon's is found from parities
INCOMPLETE = (
    "The samples were too few or too noisy to give the whole subgroup, and may be no better than chance. "
    "Use more shots."
)


def solve(
    orders: Sequence[int],
    oracle: QuantumCircuit | tuple[Sequence[Gate], int],
    value: Callable[[Element], Hashable],
    *,
    backend: BackendLike,
    shots: int,
    seed: int | None,
    registers: Sequence[int] | None = None,
    is_simons: bool = False,
    true_size: int | None = None,
) -> SubgroupResult:
    """Sample characters that are trivial on H, and return the subgroup on which they all are.

    The oracle, a circuit or gates with their width, writes f(x) beside x. ``value`` is the same f, for the checks.
    ``registers`` are the orders rounded up to powers of two, if the oracle is periodic beyond the group.
    ``true_size`` is only ever used to refuse an answer, never to find one.
    """
    shots = check_shots(shots)
    gates, width = (oracle, oracle.num_qubits) if isinstance(oracle, QuantumCircuit) else oracle
    characters = Characters(orders, registers or orders)
    circuit = FourierSampling(characters.registers, gates, width)
    true_size = true_size or _check_promise(orders, value)
    runner = Runner(backend, seed, circuit)
    (sample,) = runner.run([circuit], shots, Request(algorithm="Fourier sampling", is_last=False))

    zero = value((0,) * len(orders))

    def is_hidden(element: Element) -> bool:
        return value(element) == zero

    if is_simons and len(orders) > MAX_LATTICE_BITS:
        generators = _secrets(sample, len(orders), is_hidden, runner.rng, may_be_none=true_size == 1)
        size = 2 ** len(generators)
    else:
        generators, size = _decode(_seen(sample, characters), orders, is_hidden, runner.rng)
    if true_size not in (None, size):
        raise BackendError(INCOMPLETE)
    notes = []
    if true_size is None:
        notes.append("The group is too large to check the promise, or that the subgroup found is all of it.")
    if not characters.is_exact:
        notes.append("The registers were rounded up to powers of two, so even without noise not every sample fits.")
    judged = judge_subgroup(sample, characters, generators, size, baseline_rng(runner.seed))
    return SubgroupResult(
        group=tuple(orders),
        generators=tuple(generators),
        size=size,
        consistent_share=judged.fitting / sample.shots,
        beats_chance=judged.beats_chance,
        circuit=sample.plan.size,
        **judged.fields(sample, shots=shots),
        **runner.result_fields([*notes, *judged.notes]),
    )


def _seen(sample: Sample, characters: Characters) -> Counter[Element]:
    """Return the characters that the readings stand for. Noise may also spell values beyond a register's order."""
    table = readings_of(dict.fromkeys(sample.counts, 1), characters.registers)
    nearest = zip(*(characters.nearest(axis, column).tolist() for axis, column in enumerate(table.T)))
    seen: Counter[Element] = Counter()
    for character, times in zip(nearest, sample.counts.values()):
        if all(map(int.__lt__, character, characters.orders)):
            seen[character] += times
    return seen


def _secrets(
    sample: Sample, bits: int, is_hidden: Callable[[Element], bool], rng: np.random.Generator, *, may_be_none: bool
) -> list[Element]:
    """Return the generators of a subgroup of bit strings that is expected to have just one."""

    def element(string: int) -> Element:
        return tuple(string >> bit & 1 for bit in range(bits))

    readings = [int(string, 2) for string in Counter(sample.counts).elements()]
    exact = list(map(element, exact_solutions(readings, bits)))
    if all(map(is_hidden, exact)) and (exact or may_be_none or not sample.is_noisy):
        return exact
    secret = likely_secret(readings, bits, lambda string: is_hidden(element(string)), rng)
    if secret is None:
        raise BackendError(f"No secret was found, so either it is all zeros or the run failed. {INCOMPLETE}")
    return [element(secret)]


def _decode(
    characters: Counter[Element], orders: Sequence[int], is_hidden: Callable[[Element], bool], rng: np.random.Generator
) -> tuple[list[Element], int]:
    """Narrow the candidates one character at a time, until all their generators pass the check.

    A wrong character can only make the answer too small. So the most frequent go first; later attempts
    take them in a weighted random order, skip those that contradict what is known, and add what they find.
    """
    known: list[Element] = []
    ranked = [character for character, _ in characters.most_common()]
    for _ in range(ATTEMPTS):
        used: list[Element] = []
        candidates = annihilator(used, orders)
        for character in ranked:
            if all(map(is_hidden, candidates)):
                break
            if is_trivial_on(character, known, orders) and not is_trivial_on(character, candidates, orders):
                used.append(character)
                candidates = annihilator(used, orders)
        known, size = span([*known, *filter(is_hidden, candidates)], orders)
        if size > 1 and all(is_trivial_on(character, known, orders) for character in ranked):
            break
        ranked.sort(key=lambda character: rng.exponential() / characters[character] ** 2)
    return known, size


def _check_promise(orders: Sequence[int], value: Callable[[Element], Hashable]) -> int | None:
    """Refuse a function that hides no subgroup. Return that subgroup's size, where the group is small enough."""
    if math.prod(orders) > MAX_PROMISE_CHECK:
        return None
    elements = list(product(*map(range, orders)))
    labels: dict[Hashable, int] = {}
    table = np.array([labels.setdefault(value(element), len(labels)) for element in elements]).reshape(orders)
    # Its level sets are the cosets of a subgroup exactly when every shift maps equal values to equal values.
    _, first = np.unique(table, return_index=True)
    for axis in range(len(orders)):
        shifted = np.roll(table, -1, axis).ravel()
        broken = np.flatnonzero(shifted != shifted[first[table.ravel()]])
        if len(broken):
            a = elements[first[table.flat[broken[0]]]]
            b = elements[broken[0]]
            raise InputError(
                f"The function breaks the promise, so it hides no subgroup: it is equal at {a} and {b}, but not "
                f"after adding 1 to coordinate {axis} of both."
            )
    return len(elements) // len(labels)
