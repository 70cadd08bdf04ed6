"""The headline experiment: up to which size does a device's search beat a classical one, and with which options?"""

from __future__ import annotations

import base64
import io
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from qiskit import qpy

from .algorithms.grover import with_iterations
from .analysis.judging.benchmark import BenchmarkRequest, has_textbook_schedule, judge_benchmark
from .analysis.results.benchmark import SWITCHES, TEXTBOOK, VARIANTS, BenchmarkResult
from .backends.fitted import FittedBackend
from .backends.interface import Executable, check_shots
from .backends.options import adjusted
from .backends.registry import BackendLike, open_backend
from .circuits.experiments import Amplification
from .devices.calibration import lifetimes
from .devices.candidates import placed_at
from .devices.routing.peers import transpiled, tutorial_circuit
from .errors import InputError
from .problems.problem import Problem
from .problems.storage import dump_problem
from .support.options import option
from .support.progress import progress
from .support.randomness import chosen_seed, simulator_seed
from .support.validation import check_range

MAX_BITS = 12
MAX_STRINGS = 64
MAX_TUTORIAL_BITS = 6  # beyond this it returns pure noise, and would cost more than all the rest
USUAL_SHOTS = 1024
LEAST_SHOTS = 16
PRESENT_S_BOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]  # of the block cipher


class _Entry(NamedTuple):
    variant: str
    marked: str
    executable: Executable
    is_compared: bool = False  # it differs from ours, and in one option only


def benchmark(
    backend: BackendLike,
    *,
    qubits: Iterable[int] = range(3, 9),
    strings: int = 4,
    shots: int | None = None,
    seed: int | None = None,
    fractional: bool | None = None,
    rzz: bool | None = None,
    noise: str | None = None,
    avoid_qubits: Iterable[int] | None = None,
) -> BenchmarkResult:
    """Search for random strings of each size, in one job: with our circuit, with each option switched, and Qiskit's.

    A classical search with k queries and one last guess succeeds with chance (k + 1) / N. A size beats it if the
    whole interval of its success lies above that, after allowing for the number of comparisons. Up to two formulas
    under ``blind`` synthesis run too.

    Args:
        backend: An IBM device, or a snapshot to rehearse on.
        qubits: The sizes of search, from 2 to 12. Qiskit's tutorial circuit runs up to 6.
        strings: How many different marked strings of each size.
        shots: For each circuit. By default 1,024, or as many as the cap on QPU time allows.
        seed: Chooses the strings and the order, and makes a simulation repeatable.
        fractional: As in ``search``.
        rzz: As in ``search``.
        noise: As in ``search``.
        avoid_qubits: As in ``search``.

    Returns:
        A row for each circuit and size, the largest sizes that beat classical search, which options did better,
        and the raw data.

    Raises:
        InputError: An option is wrong, or the backend is no device.
        BackendError: The backend, or the service behind it, failed.

    Example:
        >>> result = benchmark("fake_kingston", qubits=[3, 4], strings=1, seed=1)
        >>> result.simulated, result.largest_better_than_classical["decoupled"]
        (True, 4)
    """
    sizes = sorted({check_range(option("qubits"), size, 2, MAX_BITS) for size in islice(qubits, MAX_STRINGS)})
    if not sizes:
        raise InputError(f"{option('qubits')} needs at least one size.")
    strings = check_range(option("strings"), strings, 1, MAX_STRINGS)
    shots = None if shots is None else check_shots(shots)
    seed = chosen_seed(seed)
    rng = np.random.default_rng(seed)
    backend = adjusted(backend, fractional=fractional, rzz=rzz, decoupling=True, noise=noise, avoid_qubits=avoid_qubits)
    device = open_backend(backend, _search_for("0" * sizes[len(sizes) // 2]))
    if not isinstance(device, FittedBackend):
        raise InputError(
            f"The benchmark is for a device or its snapshot: use {option('backend', 'ibm_NAME')} or fake_NAME."
        )
    if device.settings.twirling:
        raise InputError("The benchmark compares circuits with and without decoupling, which twirling rules out.")

    entries = _interleaved(device, _random_strings(sizes, strings, rng), rng)
    blind = _blind_problems(max(sizes), rng)
    for variant, (problem, solutions) in blind.items():
        share = solutions / 2**problem.num_search_qubits
        executable = device.prepare(with_iterations(Amplification(problem, 0, share=share), None))
        entries += [_Entry(variant, "", executable)] * strings  # for as many shots as a size gets
    batch = [device.with_timing_stated(entry.executable) for entry in entries]
    compared: dict[str, list[str]] = {}
    for entry in filter(attrgetter("is_compared"), entries):
        compared.setdefault(entry.variant, []).append(entry.marked)
    request = BenchmarkRequest(
        circuits=[(entry.variant, entry.marked) for entry in entries],
        options={"qubits": sizes, "strings": strings, **device.settings.changed()},
        seed=seed,
        compiled_at=datetime.now(UTC).isoformat(timespec="seconds"),
        calibration=_calibration_in_use(device, batch),
        circuits_qpy=_packed([sent for sent, entry in zip(batch, entries) if entry.variant in VARIANTS]),
        other_circuits_qpy=_packed([sent for sent, entry in zip(batch, entries) if entry.variant not in VARIANTS]),
        compared=compared,
        blind={
            name: {"problem": dump_problem(problem), "solutions": count} for name, (problem, count) in blind.items()
        },
    )
    shots = shots or max(LEAST_SHOTS, min(USUAL_SHOTS, device.affordable_shots(batch)))
    return judge_benchmark(request, device.run(batch, shots=shots, rng=rng, request=request), device.name)


def _search_for(marked: str) -> Amplification:
    return with_iterations(Amplification(Problem.from_marked([marked]), 0, share=2.0 ** -len(marked)), None)


def _random_strings(sizes: Sequence[int], count: int, rng: np.random.Generator) -> list[str]:
    """Return one string of each size, then another of each, and so on."""
    drawn = {bits: rng.permutation(2**bits)[:count] for bits in sizes}
    return [f"{drawn[bits][turn]:0{bits}b}" for turn in range(count) for bits in sizes if turn < len(drawn[bits])]


def _interleaved(device: FittedBackend, marked: Sequence[str], rng: np.random.Generator) -> list[_Entry]:
    """Put each string's variants next to each other in a random order, so that drift favours none of them."""
    switched = {}
    for name, variant_of in SWITCHES.items():
        change: dict[str, Any] = {name: not getattr(device.settings, name)}
        other = copy(device)
        other.configure(replace(device.settings, **change))
        switched[variant_of[change[name]]] = other
    entries = []
    with progress("Compiling", len(marked)) as advance:
        for string in marked:
            variants = _variants(device, switched, string, simulator_seed(rng))
            entries += [variants[place] for place in rng.permutation(len(variants))]
            advance()
    return entries


def _variants(device: FittedBackend, switched: Mapping[str, FittedBackend], string: str, seed: int) -> list[_Entry]:
    """A switched variant has our gates on our qubits, so that only its option can make it better or worse."""
    experiment = _search_for(string)
    chosen = device.fitter.choose(experiment)
    ours = device.fit(experiment, chosen)
    entries = [_Entry("decoupled", string, ours)]
    for variant, other in switched.items():
        same = placed_at(chosen.draft, chosen.layout, other.fitter.calibration)
        if same.loss < math.inf:  # or else a coupler works only with the other gate
            executable = other.fit(experiment, same)
            differs = _pulses(executable) != _pulses(ours)
            if differs or variant in VARIANTS:
                entries.append(_Entry(variant, string, executable, is_compared=differs))
    if len(string) <= MAX_TUTORIAL_BITS:
        entries.append(_Entry("tutorial", string, _tutorial(device, experiment, string, seed)))
    if len(string) <= MAX_TUTORIAL_BITS and not has_textbook_schedule(ours.plan, len(string)):
        entries.append(_Entry(TEXTBOOK, string, device.fit(replace(experiment, adaptable=False))))
    return entries


def _pulses(executable: Executable) -> tuple[int, bool, bool]:
    """Return what the options change: the number of pulses, and whether RX and RZZ are among them."""
    counts = executable.circuit.count_ops() if executable.circuit else {}
    return sum(counts.get(name, 0) for name in ("x", "sx", "rx")), "rx" in counts, "rzz" in counts


def _blind_problems(most_bits: int, rng: np.random.Generator) -> dict[str, tuple[Problem, int]]:
    """Return formulas with random data, by variant. Their number of solutions follows from their kind alone."""
    problems = {
        "blind S-box": (Problem.from_expression(f"{PRESENT_S_BOX}[k] == {rng.integers(16)}", k=4), 1),
        "blind sum": (Problem.from_expression(f"x + y == {rng.choice([2, 12])}", x=3, y=3), 3),
    }
    return {
        variant: (problem.with_synthesis("blind"), solutions)
        for variant, (problem, solutions) in problems.items()
        if problem.num_search_qubits <= most_bits
    }


def _tutorial(device: FittedBackend, experiment: Amplification, string: str, seed: int) -> Executable:
    circuit = tutorial_circuit([string], experiment.iterations)
    fitted = device.fit(experiment, transpiled(circuit, experiment.iterations, device.fitter.calibration, seed=seed))
    return replace(fitted, plan=replace(fitted.plan, marked=()))  # it says little of how our circuits will do


def _calibration_in_use(device: FittedBackend, batch: Sequence[Executable]) -> dict[str, Any]:
    calibration = device.fitter.calibration
    used = sorted({qubit for executable in batch for qubit in executable.plan.qubits})
    qubits = {}
    for qubit in used:
        t1, t2 = lifetimes(device.target, qubit) or (None, None)
        errors = {"pulse_error": calibration.pulse_error[qubit], "readout_error": calibration.readout_error[qubit]}
        qubits[str(qubit)] = {"t1": t1, "t2": t2, **{name: float(error) for name, error in errors.items()}}
    couplers = []
    for a, b in calibration.edges:
        if a < b and a in used and b in used:
            error = float(calibration.edge_error[a, b])
            gate = {
                "error": error,
                "seconds": float(calibration.edge_seconds[a, b]),
                "rzz": bool(calibration.uses_rzz[a, b]),
            }
            couplers.append({"qubits": [a, b], **gate})
    return {"qubits": qubits, "couplers": couplers, "pulse_seconds": calibration.pulse_seconds}


def _packed(batch: Sequence[Executable]) -> str:
    if not batch:
        return ""
    stream = io.BytesIO()
    qpy.dump([executable.circuit for executable in batch], stream)
    return base64.b64encode(zlib.compress(stream.getvalue())).decode()
