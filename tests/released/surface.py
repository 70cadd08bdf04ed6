"""Describes the public surface and some seeded outputs as JSON values, for comparing with the release's."""

import dataclasses
import hashlib
import importlib
import inspect
import json
import shlex

import typer

from grover_qiskit import Problem, circuits
from grover_qiskit.cli.app import _application
from tests.helpers import ROOT

MODULES = ["", ".circuits", ".logic", ".theory", ".hsp", ".analysis.plots"]
RELATIVE_PHASE_ORACLE = """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; qreg w[1];
x q[0]; rccx q[0],q[1],w[0]; cz w[0],q[2]; rccx q[0],q[1],w[0]; x q[0];"""


def parameters(function):
    """Return each public parameter's name, kind and default, in order."""
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else _default(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def _default(value):
    return value.__name__ if inspect.isfunction(value) else repr(value)


def public_names():
    """Return the parameters of every public function and method; None for any other name."""
    found = {}
    for suffix in MODULES:
        module = importlib.import_module(f"grover_qiskit{suffix}")
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value) if inspect.isfunction(value) or name == "IBM" else None
            if dataclasses.is_dataclass(value):
                members = {*dir(value), *(field.name for field in dataclasses.fields(value))}
                for member in sorted(member for member in members if not member.startswith("_")):
                    method = getattr(value, member, None)
                    found[f"{path}.{member}"] = parameters(method) if inspect.isfunction(method) else None
    return found


def flags(command=None, path="grover"):
    """Return each command's flags and arguments, with their defaults."""
    command = command or typer.main.get_command(_application())
    found = {path: {flag: repr(one.default) for one in command.params for flag in (*one.opts, *one.secondary_opts)}}
    for name, child in getattr(command, "commands", {}).items():
        found |= flags(child, f"{path} {name}")
    return found


def output_of(command, grover, folder):
    """Run a command among the sample files, and return its JSON without the versions or the folder."""
    (folder / "configs").symlink_to(ROOT / "configs")
    (folder / "relative.qasm").write_text(RELATIVE_PHASE_ORACLE)
    printed = json.loads(grover(*shlex.split(command), "--json").out.replace(f"{folder}/", ""))
    return {key: value for key, value in printed.items() if key != "versions"}


def ibm_keys(grover):
    """Return the JSON keys of the commands that need an account."""
    run = ("run", "--marked", "011", "--backend", "ibm_kingston", "--json")
    sent = grover(*run, "--no-wait").json
    simon = grover("hsp", "simon", "110", "--backend", "ibm_kingston", "--json").json
    printed = {
        "--dry-run": grover(*run, "--dry-run").json,
        "--no-wait": sent,
        "jobs": grover("jobs", "--json").json["jobs"][0],
        "fetch": grover("fetch", sent["id"], "--json").json,
        "fetch one step": grover("fetch", simon["job_ids"][0], "--json").json,
    }
    return {name: sorted(values) for name, values in printed.items()}


def _drawing(circuit):
    def steps(part):
        for step in part.data:
            inner = steps(step.operation.definition) if step.name in ("Z_f", "S_f", "D") else ()
            yield step.name, [part.find_bit(qubit).index for qubit in step.qubits], list(inner)

    return {
        "name": circuit.name,
        "registers": [[type(register).__name__, register.name, len(register)] for register in circuit.qregs],
        "gates": hashlib.sha256(repr(list(steps(circuit))).encode()).hexdigest()[:16],
    }


def drawings():
    """Return the name, the registers and a digest of the gates of some circuits from the builders."""
    marked = Problem.from_marked(["0110", "1011"])
    own = Problem.from_circuit(ROOT / "configs" / "data" / "oracle.qasm")
    found = {}
    for kickback in (True, False):
        built = {"z0": circuits.z0(3, kickback=kickback), "diffusion": circuits.diffusion(3, kickback=kickback)}
        for label, problem in (("marked", marked), ("own", own)):
            built[f"bit_oracle {label}"] = circuits.bit_oracle(problem)
            built[f"phase_oracle {label}"] = circuits.phase_oracle(problem, kickback=kickback)
            for k in (0, 2):
                built[f"grover_circuit {label} {k}"] = circuits.grover_circuit(problem, k, kickback=kickback)
            for phases in ((1.0, 3.141592653589793), (3.141592653589793, 1.0)):
                operator = circuits.grover_operator(problem, kickback=kickback, phases=phases)
                built[f"grover_operator {label} {phases[0]:.0f}"] = operator
        found |= {f"{name}, kickback {kickback}": _drawing(circuit) for name, circuit in built.items()}
    return found
