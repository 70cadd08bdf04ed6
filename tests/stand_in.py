"""A stand-in for IBM's service on loopback.

It refuses what IBM documents as invalid, runs the rest on Aer with no noise but misreading, and fails on request.
"""

import base64
import json
import math
import re
import socket
import threading
import time
import traceback
from collections import defaultdict
from datetime import datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np

KEY = "not-a-real-key-7Hq2Zx"
CRN = "crn:v1:bluemix:public:quantum-computing:us-east:a/account:{}::"


# The service lists these, and the bundled files do not. Each is modelled on an older gate.
NEW_GATES = {"rx": "sx", "rzz": "cz", "xslow": "x", "reset_2": "reset", "measure_reset": "reset"}


class Drop(Exception):
    """Close the connection without an answer."""


@cache
def calibration(device, kind, has_new_gates):
    from qiskit_ibm_runtime import fake_provider

    city = device.removeprefix("ibm_")
    path = Path(fake_provider.__file__).parent / "backends" / city / f"{kind}_{city}.json"
    listed = json.loads(path.read_text()) | {"backend_name": device}
    if has_new_gates:
        (add_to_configuration if kind == "conf" else add_to_properties)(listed)
    return json.dumps(listed)


def add_to_configuration(listed):
    like = {gate["name"]: gate for gate in listed["gates"]}
    signatures = listed["instruction_signatures"] = listed.get("instruction_signatures") or []
    for name in NEW_GATES.keys() - like.keys():
        twin = NEW_GATES[name]
        parameters = ["theta"] if name in ("rx", "rzz") else []
        listed["gates"].append(like[twin] | {"name": name, "parameters": parameters, "qasm_def": None})
        listed["supported_instructions"].append(name)
        if twin == "reset":
            shape = {"num_qubits": 1, "num_clbits": int("measure" in name), "parameters": []}
            signatures.append({"name": name, "description": "", "return_type": "None", **shape})
        else:
            listed["basis_gates"].append(name)


def add_to_properties(listed):
    for name in NEW_GATES.keys() - {gate["gate"] for gate in listed["gates"]}:
        listed["gates"] += [gate | {"gate": name} for gate in listed["gates"] if gate["gate"] == NEW_GATES[name]]


def violation(sent, configuration):
    """Return the first of IBM's documented rules that a request breaks."""
    program = decode(sent["params"])
    if not 1 <= sent.get("cost", 10_800) <= 10_800:
        return "cost must be from 1 to 10800"
    if len(sent.get("tags", [])) > 8 or any(len(tag) > 86 for tag in sent.get("tags", [])):
        return "at most 8 tags of 86 characters"
    if program.shots > configuration["max_shots"]:
        return "too many shots in one circuit"
    if executions(program) > 10_000_000:
        return "too many executions"
    places = {gate["name"]: set(map(tuple, gate.get("coupling_map") or ())) for gate in configuration["gates"]}
    timing = configuration["timing_constraints"]
    for item in program.items:
        circuit = item.circuit
        if "measure" not in circuit.count_ops():
            return "a circuit measures nothing"
        if hasattr(item, "samplex") and {"rx", "rzz"} & set(circuit.count_ops()):
            return "fractional gates cannot be twirled"
        for step in circuit.data:
            qubits = tuple(circuit.find_bit(qubit).index for qubit in step.qubits)
            if step.name == "delay":
                if step.params[0] < timing["min_length"] or step.params[0] % timing["granularity"]:
                    return f"a delay of {step.params[0]} breaks the timing constraints"
            elif step.name not in ("measure", "barrier") and qubits not in places.get(step.name, ()):
                return f"{step.name} on {qubits} is not on the target"
            elif step.name == "rzz" and not 0 <= step.params[0] <= math.pi / 2:
                return "rzz takes angles from 0 to pi/2"
    return None


def executions(program):
    return program.shots * sum(item.size() for item in program.items)


def decode(params):
    from qiskit_ibm_runtime.quantum_program.params_converters import QUANTUM_PROGRAM_PARAMS_CONVERTERS

    converter = QUANTUM_PROGRAM_PARAMS_CONVERTERS["v2.0"]
    return converter.decoder(converter.model.model_validate(params))[0]


def misread(circuit, registers, chances):
    """Flip what each of some qubits read, with its chances of reading 0 as 1 and 1 as 0."""
    rng = np.random.default_rng()
    for step in circuit.data:
        if step.name == "measure" and (qubit := circuit.find_bit(step.qubits[0]).index) in chances:
            register, place = circuit.find_bit(step.clbits[0]).registers[0]
            bits = registers[register.name][..., place]
            rise, fall = chances[qubit]
            bits ^= rng.random(bits.shape) < np.where(bits, fall, rise)


def execute(params, misreads):
    from ibm_quantum_schemas.common import CompressedTensorModel
    from ibm_quantum_schemas.executor.version_2_0 import QuantumProgramResultModel
    from qiskit_aer import AerSimulator
    from qiskit_ibm_runtime.fake_provider.executor.run_quantum_program import run_quantum_program
    from qiskit_ibm_runtime.options_models.simulator import SimulatorOptions

    program = decode(params)
    for item in program.items:
        if hasattr(item, "samplex"):
            item.samplex.finalize()
    result = run_quantum_program(AerSimulator(), program, SimulatorOptions(angle_decimals=12))
    for item, registers in zip(program.items, result):
        misread(item.circuit, registers, misreads)
    data = [
        {"results": {name: CompressedTensorModel.from_numpy(bits) for name, bits in item.items()}, "metadata": {}}
        for item in result
    ]
    echoed = {name: params["quantum_program"][name] for name in ("passthrough_data", "semantic_role")}
    return QuantumProgramResultModel(data=data, metadata={"chunk_timing": []}, **echoed).model_dump_json()


class StandIn(ThreadingHTTPServer):
    """``faults[route]`` holds functions that each take over one request: ``fault(serve)`` returns the reply."""

    daemon_threads = True
    block_on_close = False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.instances = {"free-one": ("open", "free", ["ibm_kingston", "ibm_fez"])}
        self.queues = defaultdict(lambda: 3, ibm_fez=1)
        self.device_status = "active"
        self.statuses = {}  # of single devices
        self.used_seconds = 0
        self.allowance = None  # replaces the whole reply about usage
        self.charge = {"status": "complete", "qpu_charge_time_seconds": 3, "value": 4.5}
        self.edit = lambda name, part, listed: listed  # changes a device's configuration or properties
        self.has_new_gates = True
        self.misreads = {}  # for a qubit, its chances of reading 0 as 1 and 1 as 0
        self.recalibrations = {}  # by date, a function that changes the properties; all jobs run on 1 December
        self.page_size = 200
        self.filters_by_tag = True
        self.new_state = {"status": "Completed"}
        self.jobs = {}
        self.faults = defaultdict(list)
        self.requests, self.crashes = [], []
        self.closing, self.lock = threading.Event(), threading.Lock()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    @property
    def live_jobs(self):
        return [job for job in self.jobs.values() if job["state"]["status"] != "Cancelled"]

    def finish(self):
        for job in self.live_jobs:
            job["state"] = {"status": "Completed"}

    def handle_error(self, *_):
        """A killed client is expected."""

    def stall(self, serve):
        self.closing.wait(120)
        raise Drop

    def token(self, request):
        if KEY not in request.body:
            return 400, {"errorCode": "BXNIM0415E", "errorMessage": f"No such API key: {request.body}"}
        now = int(time.time())
        parts = [{"alg": "HS256", "typ": "JWT"}, {"iat": now, "exp": now + 3600}, "unsigned"]
        token = ".".join(base64.urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=") for part in parts)
        return 200, {"access_token": token, "refresh_token": "", "expires_in": 3600, "expiration": now + 3600}

    def search(self, request):
        items = [
            {
                "crn": CRN.format(name),
                "name": name,
                "tags": [],
                "service_plan_unique_id": name,
                "doc": {"extensions": [1]},
            }
            for name in self.instances
        ]
        return 200, {"items": items}

    def plan(self, request, name):
        plan, pricing, _ = self.instances[name]
        return 200, {"overview_ui": {"en": {"display_name": plan}}, "metadata": {"pricing": {"type": pricing}}}

    def devices(self, request):
        names = self.instances[request.instance][2]
        return 200, {
            "devices": [
                {"name": n, "status": {"name": "online"}, "qubits": 156, "queue_length": self.queues[n]} for n in names
            ]
        }

    def device(self, request, name, part):
        if part == "status":
            status = self.statuses.get(name, self.device_status)
            return 200, {"state": status != "offline", "status": status, "length_queue": self.queues[name]}
        listed = calibration(name, {"configuration": "conf", "properties": "props"}[part], self.has_new_gates)
        edited = self.edit(name, part, json.loads(listed))
        if part == "properties":
            until = datetime.fromisoformat(request.query.get("updated_before", ["9999-01-01T00:00Z"])[0])
            for date, change in self.recalibrations.items():
                if datetime.fromisoformat(date) <= until:
                    edited = change(edited) | {"last_update_date": date}
        return 200, edited

    def usage(self, request):
        used = self.used_seconds
        usual = {"usage_limit_seconds": 600, "usage_consumed_seconds": used, "usage_limit_reached": used >= 600}
        return 200, self.allowance or usual

    def create(self, request):
        sent = json.loads(request.body)
        _, configuration = self.device(request, sent["backend"], "configuration")
        if broken := violation(sent, configuration):
            return 400, {"errors": [{"code": 1517, "message": broken}]}
        state = dict(self.new_state)
        if sent.get("cost", 10_800) < 2 + 0.00035 * executions(decode(sent["params"])):  # IBM's rule of thumb
            state = {"status": "Cancelled", "reason": "Ran too long", "reason_code": 1305}
        with self.lock:
            name = f"job{len(self.jobs):04}"
            self.jobs[name] = sent | {
                "id": name,
                "program": {"id": sent["program_id"]},
                "created": "2026-01-01T00:00:00Z",
                "state": state,
                "instance": request.instance,
            }
        return 200, {"id": name, "backend": sent["backend"]}

    def session(self, request, *_):
        return 200, {"id": "batch0"}

    def _public(self, job):
        return {key: value for key, value in job.items() if key not in ("params", "result")}

    def listing(self, request):
        tags = set(request.query.get("tags", [])) if self.filters_by_tag else set()
        found = [
            self._public(j) for j in self.jobs.values() if tags <= set(j["tags"]) and j["instance"] == request.instance
        ]
        found = found if request.query.get("sort") == ["ASC"] else found[::-1]
        first = int(request.query.get("offset", [0])[0])
        size = min(self.page_size, int(request.query.get("limit", [200])[0]))
        return 200, {"jobs": found[first : first + size], "count": len(found)}

    def job(self, request, name):
        return (200, self._public(self.jobs[name])) if name in self.jobs else (404, {})

    def results(self, request, name):
        job = self.jobs[name]
        with self.lock:
            if job["state"]["status"] == "Completed" and "result" not in job:
                job["result"] = execute(job["params"], self.misreads)
        return 200, job.get("result", "")

    def metrics(self, request, name):
        return 200, {"usage": self.charge, "timestamps": {"running": "2026-12-01T12:00:00Z"}}

    def cancel(self, request, name):
        if self.jobs[name]["state"]["status"] not in ("Queued", "Running"):
            return 409, {}
        self.jobs[name]["state"] = {"status": "Cancelled"}
        return 204, ""


ROUTES = {
    "POST /identity/token": "token",
    "POST /v3/resources/search": "search",
    r"GET /catalog/([\w-]+)": "plan",
    "GET /backends": "devices",
    r"GET /backends/(\w+)/(\w+)": "device",
    "GET /instances/usage": "usage",
    "POST /sessions": "session",
    r"PATCH /sessions/(\w+)": "session",
    "POST /jobs": "create",
    "GET /jobs": "listing",
    r"GET /jobs/(\w+)": "job",
    r"GET /jobs/(\w+)/results": "results",
    r"GET /jobs/(\w+)/metrics": "metrics",
    r"POST /jobs/(\w+)/cancel": "cancel",
}


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        url = urlsplit(self.path)
        self.query = parse_qs(url.query)
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode(errors="replace")
        self.instance = self.headers.get("Service-CRN", "").rstrip(":").rpartition(":")[2]
        line = f"{self.command} {url.path.removeprefix('/experimental/api/v1')}"
        try:
            route, match = next(
                (name, found) for pattern, name in ROUTES.items() if (found := re.fullmatch(pattern, line))
            )
            self.server.requests.append(route)
            faults = self.server.faults[route]
            fault = faults.pop(0) if faults else lambda serve: serve()
            status, reply = fault(lambda: getattr(self.server, route)(self, *match.groups()))
        except Drop:
            self.connection.shutdown(socket.SHUT_RDWR)
            return
        except Exception:
            self.server.crashes.append(f"{line}\n{traceback.format_exc()}")
            status, reply = 400, {}
        data = (reply if isinstance(reply, str) else json.dumps(reply)).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    do_POST = do_PATCH = do_GET
