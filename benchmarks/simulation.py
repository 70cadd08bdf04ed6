"""Simulation that follows a circuit's structure, beside Aer's best method and MQT DDSIM. Compiling is not timed."""

import argparse
import json
import resource
from pathlib import Path

import numpy as np
from common import STRING, header, row, timed
from mqt.ddsim import DDSIMProvider
from qiskit import transpile

from grover_qiskit import Problem, compile_search, hsp
from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.circuits.modular import order_circuit
from grover_qiskit.devices.noise_model import CALIBRATION
from grover_qiskit.simulators.noise import noisy_circuit
from grover_qiskit.simulators.noisy_sampling import MAX_DENSITY_QUBITS, Size, noisy_counts, quickest_method

DEVICE = "fake_kingston"
SHOTS = 1024
AER_AMPLITUDES = 2**20  # Aer's statevector gets as many shots as make this many, and its time is scaled up


def compiled(problem, **options):
    return compile_search(problem, DEVICE, fractional=True, decoupling=True, **options)


def seconds_for(search, shots=SHOTS, method=None):
    bits = len(search.circuit.cregs[0])
    size = Size(search.size.qubits, bits, search.size.two_qubit_gates)
    method = method or quickest_method(size, shots, drifts=False)[0]

    def run():
        noisy = noisy_circuit(search.circuit, snapshot_target(DEVICE), CALIBRATION)
        noisy_counts(noisy, bits, shots, np.random.default_rng(1), method)

    return timed(run)[0]


def aer_seconds(search):
    """Return the time of its better method. What a single shot takes is setting up, and is not scaled."""
    width = search.size.qubits
    shots = min(SHOTS, max(8, AER_AMPLITUDES >> width))
    setup = seconds_for(search, 2, "statevector")
    times = [setup + (seconds_for(search, shots, "statevector") - setup) * (SHOTS - 2) / (shots - 2)]
    if width <= MAX_DENSITY_QUBITS:
        times.append(seconds_for(search, method="density_matrix"))
    return min(times)


def noisy_shots(suite):
    header("1,024 noisy shots", "Qubits", "Ours (s)", "Aer's best (s)", "Aer / ours")
    cases = {f"{bits} marked bits": compiled(Problem.from_marked([STRING[:bits]])) for bits in (6, 10, 12)}
    cases["`x * y == 15`, literal"] = compiled(Problem.from_expression("x * y == 15", x=2, y=3), synthesis="literal")
    for method in ("dense", "sparse"):  # load the compiled code
        seconds_for(cases["6 marked bits"], 16, method)
    for name, search in cases.items():
        ours, aer = seconds_for(search), aer_seconds(search)
        row(name, search.size.qubits, f"{ours:.2g}", f"{aer:.3g}", f"{aer / ours:,.0f}")
    times = []
    for entry in json.loads(suite.read_text()) if suite else ():
        problem = Problem.from_expression(entry["expr"], **dict(text.split(":") for text in entry["vars"]))
        search = compiled(problem, num_solutions=len(entry["solutions"]))
        times.append((seconds_for(search), search.size.qubits))
    if times:
        row(f"The slowest of {len(times)} small problems", max(times)[1], f"{max(times)[0]:.2g}", "", "")
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


def on_ddsim(base, modulus):
    simulator = DDSIMProvider().get_backend("qasm_simulator")
    circuit = transpile(order_circuit(base, modulus, recycle=False), simulator, optimization_level=0)
    return timed(lambda: simulator.run(circuit, shots=16).result())[0]


def hidden_subgroups(largest):
    header("Hidden subgroups", "Ours (s)", "MQT DDSIM (s)")
    ours = timed(lambda: hsp.order(2, largest, backend="subspace", shots=16, seed=1))[0]
    row(f"The order of 2 modulo {largest}", f"{ours:.2g}", f"{on_ddsim(2, largest):.3g}")
    row("`hsp factor 10403`", f"{timed(lambda: hsp.factor(10403, seed=1))[0]:.2g}", "")
    row("`hsp dlog 2 700 1019`", f"{timed(lambda: hsp.discrete_log(2, 700, 1019, seed=1))[0]:.2g}", "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", type=Path, help="also time these problems: a JSON list of expr, vars and solutions")
    parser.add_argument("--modulus", type=int, default=143, help="for the order that DDSIM finds too")
    arguments = parser.parse_args()
    noisy_shots(arguments.suite)
    hidden_subgroups(arguments.modulus)
