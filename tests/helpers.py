"""Independent references that several test modules share."""

import importlib.util
import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from grover_qiskit.gates import bitslice
from grover_qiskit.gates.gate import classical_form
from grover_qiskit.oracles.choice import oracle_of

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of public data and the judge is absent")


def public_data():
    path = SHARED / "data" / "expected.json"
    entries = json.loads(path.read_text()) if path.exists() else {}
    return {name: entry for name, entry in entries.items() if isinstance(entry, dict)}


@cache
def judge():
    spec = importlib.util.spec_from_file_location("judge", SHARED / "tools" / "judge.py")
    sys.modules["judge"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def on_search_qubits(circuit, bits):
    """Return the matrix on the search qubits with the others at 0, checking that they come back to 0."""
    columns = Operator(circuit).data[:, : 2**bits]
    assert np.allclose(columns[2**bits :], 0)
    return columns[: 2**bits]


def marked_by(problem, oracle=None):
    """Return the inputs that the oracle's gates mark, checking work qubits and phases on every input."""
    oracle, bits = oracle or oracle_of(problem), problem.num_search_qubits
    batch = bitslice.batch_of(range(2**bits), bits)
    rows, phase = bitslice.run(classical_form(oracle.flip(oracle.width)), batch.rows, oracle.width + 1)
    assert bitslice.first_disturbed(batch, rows, skip=oracle.width) is None
    assert not any(batch.unpacked(row).any() for row in phase)
    return np.flatnonzero(batch.unpacked(rows[-1])).tolist()


def spawn(*arguments, before=""):
    """Start the command line as its own process, kept to loopback. ``before`` is Python to run first."""
    code = (
        f"import signal, sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"from tests.isolation import block_other_addresses; block_other_addresses()\n{before}\n"
        "from grover_qiskit.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
