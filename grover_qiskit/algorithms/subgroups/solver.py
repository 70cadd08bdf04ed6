"""The one solver for the hidden subgroup problem on a finite abelian group."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import product

import numpy as np
from qiskit import QuantumCircuit

from ...analysis.results.subgroups import SubgroupResult
from ...analysis.statistics.verdicts import beats_uniform_noise
from ...backends.interface import Request, check_shots
from ...backends.registry import BackendLike
from ...circuits.fourier import FourierSampling, register_width
from ...errors import BackendError, InputError
from ...gates.gate import Gate
from ..runner import Runner
from .lattice import Element, annihilator, is_trivial_on, span

MAX_PROMISE_CHECK = 2**16  # elements; a larger group is taken on trust
ATTEMPTS = 12
NO_SIGNAL = (
    "The samples are no better than chance: they are too few or too noisy to tell from random bits. "
    "The answer is owed to the classical checks, so no quantum step is claimed."
)


def solve(
    orders: Sequence[int],
    oracle: QuantumCircuit | tuple[Sequence[Gate], int],
    value: Callable[[Element], Hashable],
    *,
    backend: BackendLike,
    shots: int,
    seed: int | None,
) -> SubgroupResult:
    """Sample characters that are trivial on H, and return the subgroup on which they all are.

    The oracle, a circuit or gates with their width, writes f(x) beside x. ``value`` is the same f, for the checks.
    """
    shots = check_shots(shots)
    gates, width = (oracle, oracle.num_qubits) if isinstance(oracle, QuantumCircuit) else oracle
    circuit = FourierSampling(orders, gates, width)
    true_size = _check_promise(orders, value)  # only ever used to refuse an answer, never to find one
    runner = Runner(backend, seed, circuit)
    (sample,) = runner.run([circuit], shots, Request(algorithm="Fourier sampling", is_last=False))
    characters = Counter({_element(bits, orders): count for bits, count in sample.counts.items()})
    valid = Counter({y: count for y, count in characters.items() if all(map(int.__lt__, y, orders))})

    zero = value((0,) * len(orders))
    generators, size = _decode(valid, orders, lambda element: value(element) == zero, runner.rng)
    if true_size not in (None, size):
        raise BackendError(
            "The samples were too few or too noisy to give the whole subgroup, and may be no better than "
            "chance. Use more shots."
        )
    notes = []
    if true_size is None:
        notes.append("The group is too large to check the promise, or that the subgroup found is all of it.")
    consistent = sum(times for character, times in valid.items() if is_trivial_on(character, generators, orders))
    fitting_strings = math.prod(orders) // size
    chance = fitting_strings / 2 ** sum(map(register_width, orders))
    beats_chance = size > 1 and beats_uniform_noise(consistent, sample.shots, chance)
    if size == 1:
        notes.append("A trivial subgroup gives uniform samples, as noise does, so they are no better than chance.")
    elif not beats_chance:
        notes.append(NO_SIGNAL)
    return SubgroupResult(
        group=tuple(orders),
        generators=tuple(generators),
        size=size,
        consistent_share=consistent / sample.shots,
        beats_chance=beats_chance,
        circuit=sample.plan.size,
        **runner.result_fields(notes),
    )


def _element(bits: str, orders: Sequence[int]) -> Element:
    index = int(bits, 2)
    parts = []
    for order in orders:
        index, part = divmod(index, 2 ** register_width(order))
        parts.append(part)
    return tuple(parts)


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
