"""Refit the weights in ``devices/noise_model.py`` to simulations under both noise models, and report the model's error.

Kingston and Boston are left out of the fit, and only used to test it.
"""

import numpy as np
from joblib import Parallel, delayed
from scipy.optimize import least_squares
from scoring import success

from grover_qiskit import Problem
from grover_qiskit.backends.snapshot import snapshot_target
from grover_qiskit.devices.calibration import read_calibration
from grover_qiskit.devices.candidates import placed_at
from grover_qiskit.devices.fitter import Fitter
from grover_qiskit.devices.noise_model import CALIBRATION, FIELD, WEIGHTS, ErrorWeights
from grover_qiskit.devices.prediction.loss import loss, predicted_success
from grover_qiskit.devices.settings import DeviceSettings
from grover_qiskit.inspection.compilation import planned_search

FITTED = ["fake_aachen", "fake_berlin", "fake_fez", "fake_pittsburgh"]
HELD_OUT = ["fake_kingston", "fake_boston"]
PROBLEMS = [
    *(Problem.from_marked([string]) for string in ("110", "0111", "01101", "011010", "0110100")),
    Problem.from_marked(["01101", "10001"]),
    Problem.from_expression("(a | b) & (b ^ c ^ d) & (a ^ e) & (c | ~e) & (~b | ~c) & (d | e)"),
]


def observations(device):
    """Return each circuit's loss for each kind of error alone, with its ideal, guessing and simulated success."""
    target = snapshot_target(device)
    echoing, plain = (Fitter(read_calibration(target, DeviceSettings(decoupling=flag))) for flag in (True, False))
    rows = []
    for problem in PROBLEMS:
        bits = problem.num_search_qubits
        solutions = [f"{x:0{bits}b}" for x in range(2**bits) if problem.is_solution(x)]
        experiment = planned_search(problem, None, len(solutions))
        best = echoing.choose(experiment)
        for fitter, model in ((echoing, CALIBRATION), (echoing, FIELD), (plain, FIELD)):
            candidate = placed_at(best.draft, best.layout, fitter.calibration)
            circuit, plan = fitter.fit(experiment, candidate)
            weights = [ErrorWeights(*row) for row in np.eye(len(WEIGHTS) + 1)[:, :-1]]
            *each, readout = (loss(candidate.usage, best.layout, fitter.calibration, model, w) for w in weights)
            true = success(circuit, solutions, device, model, error=0.005)
            rows.append([*(np.array(each) - readout), readout, plan.ideal, plan.guess, true])
    return rows


def errors(weights, rows):
    fidelity = np.exp(-rows[:, :-4] @ weights - rows[:, -4])
    return predicted_success(fidelity, rows[:, -3], rows[:, -2]) - rows[:, -1]


def main():
    found = Parallel(n_jobs=-1)(delayed(observations)(device) for device in FITTED + HELD_OUT)
    fitted, held_out = np.vstack(found[: len(FITTED)]), np.vstack(found[len(FITTED) :])

    def misfit(weights):
        """The data hardly constrain some weights, so each is also held loosely to the one in use."""
        return np.append(errors(weights, fitted), 0.02 * (weights - WEIGHTS))

    best = least_squares(misfit, WEIGHTS, bounds=(0, np.inf)).x
    for label, weights in (("in use", np.array(WEIGHTS)), ("refitted", best)):
        missed = abs(errors(weights, held_out))
        print(f"{label}: {ErrorWeights(*weights.round(2).tolist())}")
        print(f"  error on {len(missed)} held-out circuits: mean {missed.mean():.3f}, worst {missed.max():.3f}")


if __name__ == "__main__":
    main()
