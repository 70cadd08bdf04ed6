"""The headline experiment: up to which size does a device's search beat a classical one?"""

from __future__ import annotations

import base64
import io
import zlib
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import numpy as np
from qiskit import qpy

from .algorithms.grover import with_iterations
from .analysis.judging.benchmark import BenchmarkRequest, judge_benchmark
from .analysis.results.benchmark import BenchmarkResult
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
from .support.options import option
from .support.progress import progress
from .support.randomness import chosen_seed, simulator_seed
from .support.validation import check_range

MAX_BITS = 12
MAX_STRINGS = 64
MAX_TUTORIAL_BITS = 6  # beyond this it returns pure noise, and would cost more than all the rest
USUAL_SHOTS = 1024
LEAST_SHOTS = 16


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
    """Search for random strings of each size, in one job: our circuit with and without decoupling, and Qiskit's.

    A classical search with k queries and one last guess succeeds with chance (k + 1) / N. A size beats it if the
    whole interval of its success lies above that, after allowing for the number of comparisons.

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
        A row for each circuit and size, the largest sizes that beat classical search, and the raw data.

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

    circuits = _interleaved(device, _random_strings(sizes, strings, rng), rng)
    batch = list(map(device.with_timing_stated, circuits.values()))
    request = BenchmarkRequest(
        circuits=list(circuits),
        options={"qubits": sizes, "strings": strings, **device.settings.changed()},
        seed=seed,
        compiled_at=datetime.now(UTC).isoformat(timespec="seconds"),
        calibration=_calibration_in_use(device, batch),
        circuits_qpy=_packed(batch),
    )
    shots = shots or max(LEAST_SHOTS, min(USUAL_SHOTS, device.affordable_shots(batch)))
    return judge_benchmark(request, device.run(batch, shots=shots, rng=rng, request=request), device.name)


def _search_for(marked: str) -> Amplification:
    return with_iterations(Amplification(Problem.from_marked([marked]), 0, share=2.0 ** -len(marked)), None)


def _random_strings(sizes: Sequence[int], count: int, rng: np.random.Generator) -> list[str]:
    """Return one string of each size, then another of each, and so on."""
    drawn = {bits: rng.permutation(2**bits)[:count] for bits in sizes}
    return [f"{drawn[bits][turn]:0{bits}b}" for turn in range(count) for bits in sizes if turn < len(drawn[bits])]


def _interleaved(
    device: FittedBackend, marked: Sequence[str], rng: np.random.Generator
) -> dict[tuple[str, str], Executable]:
    """Put each string's variants next to each other in a random order, so that drift favours none of them."""
    undecoupled = copy(device)
    undecoupled.configure(replace(device.settings, decoupling=False))
    circuits = {}
    with progress("Compiling", len(marked)) as advance:
        for string in marked:
            experiment = _search_for(string)
            ours = device.fitter.choose(experiment)
            same_but_for_echoes = placed_at(ours.draft, ours.layout, undecoupled.fitter.calibration)
            variants = {
                "decoupled": device.fit(experiment, ours),
                "plain": undecoupled.fit(experiment, same_but_for_echoes),
            }
            if len(string) <= MAX_TUTORIAL_BITS:
                variants["tutorial"] = _tutorial(device, experiment, string, simulator_seed(rng))
            for name in rng.permutation(list(variants)).tolist():
                circuits[name, string] = variants[name]
            advance()
    return circuits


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
    stream = io.BytesIO()
    qpy.dump([executable.circuit for executable in batch], stream)
    return base64.b64encode(zlib.compress(stream.getvalue())).decode()
