"""The options for a device, and the three ways to use one of IBM's: check, send, or send and wait."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import grover_qiskit as gq

from .options import Account, AvoidQubits, Decoupling, Fractional, Instance, Noise, Rzz, option, qubit_list


@dataclass(frozen=True)
class JobOptions:
    """Those that any use of a device takes."""

    fractional: Fractional = True
    rzz: Rzz = False
    noise: Noise = "calibration"
    avoid_qubits: AvoidQubits = None
    instance: Instance = None
    account: Account = None
    max_qpu_seconds: Annotated[float, option("The cap on QPU time.", metavar="S", panel="IBM")] = 30
    allow_noise: Annotated[bool, option("Send even what could not be told from guessing.", panel="IBM")] = False
    dry_run: Annotated[bool, option("Stop after the checks.", panel="IBM")] = False
    wait: Annotated[bool, option("Wait for the result, or return the job's id.", panel="IBM")] = True

    def ibm_options(self) -> dict[str, Any]:
        names = ("instance", "account", "max_qpu_seconds", "allow_noise")
        return {name: getattr(self, name) for name in names}

    def device_options(self) -> dict[str, Any]:
        same = {name: getattr(self, name) for name in ("fractional", "rzz", "noise")}
        return {**same, "avoid_qubits": qubit_list(self.avoid_qubits)}

    def backend(self, name: str) -> Any:
        from ..backends.registry import is_ibm

        return gq.IBM(name.lower(), **self.ibm_options()) if is_ibm(name) else name

    def call(self, algorithm: Callable[..., Any], backend: Any) -> Any:
        """Run an algorithm that lacks only its backend; or only check it; or only send it."""
        algorithm = partial(algorithm, **self.device_options())
        if isinstance(backend, str):
            backend = self.backend(backend)
        if self.dry_run:
            return gq.dry_run(algorithm=algorithm, backend=backend)
        if not self.wait:
            return gq.submit(algorithm=algorithm, backend=backend)
        return algorithm(backend=backend)


@dataclass(frozen=True)
class HardwareOptions(JobOptions):
    """With the error suppression, which only the benchmark sets for itself."""

    decoupling: Decoupling = True
    twirling: Annotated[bool, option("Pauli twirling of gates and readout.", panel="IBM")] = False

    def ibm_options(self) -> dict[str, Any]:
        return {**super().ibm_options(), "twirling": self.twirling}

    def device_options(self) -> dict[str, Any]:
        return {**super().device_options(), "decoupling": self.decoupling}
