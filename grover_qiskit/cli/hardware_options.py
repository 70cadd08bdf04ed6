"""The options for an IBM device, and the three ways to use one: check, send, or send and wait."""

from __future__ import annotations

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

        settings = {key: value for key, value in vars(self).items() if key not in ("dry_run", "wait")}
        return gq.IBM(name.lower(), **settings) if is_ibm(name) else name

    def call(self, algorithm: Any, *arguments: Any, backend: Any, **options: Any) -> Any:
        """Run an algorithm, or only check it, or only send it."""
        options["backend"] = self.backend(backend) if isinstance(backend, str) else backend
        if self.dry_run or not self.wait:
            return (gq.dry_run if self.dry_run else gq.submit)(*arguments, algorithm=algorithm, **options)
        return algorithm(*arguments, **options)
