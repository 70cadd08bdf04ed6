"""The options for an IBM device, and the three ways to use one: check, send, or send and wait."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import grover_qiskit as gq

from .options import Account, Instance, option


@dataclass(frozen=True)
class HardwareOptions:
    instance: Instance = None
    account: Account = None
    max_qpu_seconds: Annotated[float, option("The cap on QPU time.", metavar="S", panel="IBM")] = 30
    allow_noise: Annotated[bool, option("Send even what could not be told from guessing.", panel="IBM")] = False
    decoupling: Annotated[bool, option("Dynamical decoupling on the qubits in use.", panel="IBM")] = True
    twirling: Annotated[bool, option("Pauli twirling of gates and readout.", panel="IBM")] = False
    dry_run: Annotated[bool, option("Stop after the checks.", panel="IBM")] = False
    wait: Annotated[bool, option("Wait for the result, or return the job's id.", panel="IBM")] = True

    def backend(self, name: str) -> Any:
        from ..backends.registry import is_ibm

        if not is_ibm(name):
            return name
        return gq.IBM(
            name.lower(),
            instance=self.instance,
            account=self.account,
            max_qpu_seconds=self.max_qpu_seconds,
            allow_noise=self.allow_noise,
            decoupling=self.decoupling,
            twirling=self.twirling,
        )

    def call(self, algorithm: Callable[..., Any], backend: Any) -> Any:
        """Run an algorithm that lacks only its backend; or only check it; or only send it."""
        if isinstance(backend, str):
            backend = self.backend(backend)
        if self.dry_run:
            return gq.dry_run(algorithm=algorithm, backend=backend)
        if not self.wait:
            return gq.submit(algorithm=algorithm, backend=backend)
        return algorithm(backend=backend)
