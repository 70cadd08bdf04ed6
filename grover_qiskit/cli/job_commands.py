"""Commands on devices and on the journal of IBM jobs."""

from __future__ import annotations

import json as json_module
from typing import Annotated, Any

import typer

import grover_qiskit as gq

from . import terminal
from .options import Account, Instance, Iterations, Json, NumSolutions, option
from .output import Output, Pictures, emit
from .problem_options import ProblemOptions

JobId = Annotated[str, typer.Argument(metavar="ID", help="The journal's id, or IBM's.")]
Offline = Annotated[bool, option("Do not contact IBM.")]


def _print_list(name: str, records: list[Any]) -> int:
    print(json_module.dumps({"schema": 1, name: [record.to_dict() for record in records]}, indent=2))
    return 0


def backends(
    problem: ProblemOptions,
    iterations: Iterations = None,
    num_solutions: NumSolutions = None,
    offline: Offline = False,
    json: Json = False,
    instance: Instance = None,
    account: Account = None,
) -> int:
    """List the devices. Given a problem, rank them by predicted success."""
    from ..support.messages import probability

    built = problem.build() if problem.is_given else None
    ibm = None if offline else gq.IBM(instance=instance, account=account)
    devices = gq.list_backends(built, ibm=ibm, iterations=iterations, num_solutions=num_solutions)
    if json:
        return _print_list("backends", devices)
    columns: dict[str, Any] = {
        "backend": lambda d: d.name,
        "qubits": lambda d: d.qubits,
        "median two-qubit error": lambda d: d.two_qubit_error and f"{d.two_qubit_error:.2%}",
        "queue": lambda d: d.queue,
        "predicted success": lambda d: d.predicted_probability and probability(d.predicted_probability),
        "iterations": lambda d: d.iterations,
        "two-qubit gates": lambda d: d.circuit and d.circuit.two_qubit_gates,
        "note": lambda d: d.note,
    }
    columns = {title: read for title, read in columns.items() if any(read(device) is not None for device in devices)}
    print("Without noise: auto, aer, subspace. A fake_ backend simulates a device from its calibration data.")
    rows = []
    for device in devices:
        cells = [read(device) for read in columns.values()]
        rows.append(["" if cell is None else str(cell) for cell in cells])
    terminal.table(list(columns), rows)
    if built and not (built.num_solutions or num_solutions):
        print("\nThe predictions assume one solution.")
    return 0


def jobs(offline: Offline = False, json: Json = False) -> int:
    """List the IBM runs on record."""
    found = gq.jobs(refresh=not offline)
    if json:
        return _print_list("jobs", found)
    print(f"IBM runs on record: {len(found)}")
    if found:
        titles = ["id", "IBM's id", "created (UTC)", "backend", "state", "charged", "loss ratio", "request"]
        terminal.table(titles, list(map(_job_row, found)))
    return 0


def _job_row(job: Any) -> list[str]:
    charged = ""
    if job.charged_qpu_seconds is not None:
        charged = f"{job.charged_qpu_seconds:g} s"
    elif job.charged_resource_units is not None:
        charged = f"{job.charged_resource_units:g} RU"
    ratio = "" if job.loss_ratio is None else f"{job.loss_ratio:.1f}"
    created = job.created[:16].replace("T", " ")
    return [job.id, job.job_id or "", created, job.backend, job.state, charged, ratio, job.description]


def fetch(job: JobId, output: Output, pictures: Pictures) -> int:
    """Get an IBM job's result, waiting if need be. Once stored, it needs no network."""
    return output.deliver(gq.fetch(job), pictures=pictures)


def cancel(job: JobId, json: Json = False) -> int:
    """Cancel an IBM job."""
    return emit(gq.cancel(job), as_json=json)
