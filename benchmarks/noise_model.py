"""Refit the weights in ``devices/loss.py`` to exact noisy simulations, and report the model's error.

Kingston and Boston are left out of the fit, and only used to test it.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from grover_qiskit import Problem, theory
from grover_qiskit.backends.snapshot import outcome_probabilities, snapshot
from grover_qiskit.circuits.experiments import Amplification
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.candidates import placed
from grover_qiskit.devices.harm import HARM, Harm
from grover_qiskit.devices.loss import loss, predicted_success
from grover_qiskit.devices.native import device_circuit
from grover_qiskit.devices.selection import SearchCandidates

FITTED = ["fake_aachen", "fake_berlin", "fake_fez", "fake_marrakesh", "fake_pittsburgh"]
HELD_OUT = ["fake_kingston", "fake_boston"]
MARKED = [["110"], ["0111"], ["01101"], ["011010"], ["0110", "1011"], ["01101", "10001"]]


def observations(device, rng):
    """Yield each candidate's loss for each kind of error alone, with its ideal, guessing and true success."""
    calibration = read_calibration(snapshot(device).target)
    for marked in MARKED:
        share = len(marked) / 2 ** len(marked[0])
        most = theory.best_iterations(share)
        candidates = SearchCandidates(Amplification(Problem.from_marked(marked), most), calibration)
        for draft in (candidates.adapted(most, share).draft, candidates.at(most).draft):
            for _ in range(3):
                # Placing with blurred data gives fair placements that differ in what they lose most to.
                blur = rng.lognormal(0, 1.5, len(calibration.usable))
                candidate = placed(draft, replace(calibration, dephasing_rate=blur * calibration.dephasing_rate / 4))
                if candidate is None or len(candidate.layout) > 9:
                    continue
                circuit = device_circuit(candidate, calibration, check_work=False)
                probabilities = outcome_probabilities(circuit, calibration.target)
                weights = [Harm(*row) for row in np.eye(len(HARM) + 1)[:, :-1]]
                *each, readout = (loss(candidate.usage, candidate.layout, calibration, w) for w in weights)
                ideal = draft.ideal or theory.success_probability(share, draft.iterations)
                true = sum(probabilities[int(bits, 2)] for bits in marked)
                yield [*(np.array(each) - readout), readout, ideal, share, true]


def errors(weights, rows):
    fidelity = np.exp(-rows[:, :-4] @ weights - rows[:, -4])
    return predicted_success(fidelity, rows[:, -3], rows[:, -2]) - rows[:, -1]


def main():
    rng = np.random.default_rng(1)
    fitted, held_out = (
        np.array([row for device in devices for row in observations(device, rng)]) for devices in (FITTED, HELD_OUT)
    )
    best = least_squares(errors, HARM, args=(fitted,), bounds=(0, np.inf)).x
    for label, weights in (("in use", np.array(HARM)), ("refitted", best)):
        missed = abs(errors(weights, held_out))
        print(f"{label}: {Harm(*weights.round(2).tolist())}")
        print(f"  error on {len(missed)} held-out circuits: mean {missed.mean():.3f}, worst {missed.max():.3f}")


if __name__ == "__main__":
    main()
