"""Finding the account, the instance and the device, without ever drifting onto a paid plan."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from qiskit.transpiler import Target
from qiskit_ibm_runtime import Batch, IBMBackend, QiskitRuntimeService, Session
from qiskit_ibm_runtime.utils.default_session import get_cm_session

from ...errors import BackendError, InputError
from ...support.messages import shorten, warn
from ...support.options import option
from .client import call
from .options import IBM

FREE = ("free", "trial")


@dataclass(frozen=True)
class Access:
    """A service that is pinned to one instance."""

    service: QiskitRuntimeService
    instance: Mapping[str, Any]  # crn, name, plan, pricing_type
    account: str | None = None


def pinned(account: str | None, crn: str | None) -> QiskitRuntimeService:
    return call(lambda: QiskitRuntimeService(name=account, instance=crn), patience=2)


def _saved_entries(service: QiskitRuntimeService) -> dict[str, dict[str, Any]]:
    """Return the saved accounts that have the service's key. The client's own listing omits which is the default."""
    try:
        saved = json.loads((Path.home() / ".qiskit" / "qiskit-ibm.json").read_text())
        return {name: entry for name, entry in saved.items() if entry.get("token") == _setting(service, "token")}
    except (OSError, ValueError, AttributeError):
        return {}


def _setting(service: QiskitRuntimeService, name: str) -> Any:
    return (service.active_account() or {}).get(name)  # that record holds the key, so it is never kept whole


def _named_instance(service: QiskitRuntimeService, options: IBM) -> str | None:
    """Without a default account the client falls back on any saved one, whose instance nobody chose."""
    entries = _saved_entries(service).items()
    has_default = any(entry.get("is_default_account") or name.startswith("default-ibm") for name, entry in entries)
    is_chosen = options.instance or options.account or os.environ.get("QISKIT_IBM_TOKEN") or has_default
    return _setting(service, "instance") if is_chosen else None


def _is_preferred(instance: Mapping[str, Any], service: QiskitRuntimeService) -> bool:
    region, plans, tags = (_setting(service, name) for name in ("region", "plans_preference", "tags"))
    has_plan = not plans or instance["plan"] in map(str.lower, plans)
    return has_plan and (region or "") in instance["crn"] and all(t.lower() in instance["tags"] for t in tags or ())


def _instances(options: IBM) -> Iterator[Access]:
    """Yield the instance that the user named or, failing that, each free one that the account prefers."""
    service = pinned(options.account, options.instance)
    named = _named_instance(service, options)
    everything = call(service.instances)
    free = [one for one in everything if one["pricing_type"] in FREE and _is_preferred(one, service)]
    allowed = [one for one in everything if one["crn"] == named] if named else free
    if not allowed:
        names = ", ".join(f"{one['name']} ({one['plan']} plan)" for one in everything) or "none"
        raise InputError(
            f"No instance is known to be free. Name one with {option('instance')}, and pay if it is not: {names}."
        )
    for instance in allowed:
        # Unpinned, or pinned by a name that two instances share, the client would search others too.
        yield Access(pinned(options.account, instance["crn"]), instance, options.account)


def devices(options: IBM) -> Iterator[tuple[Access, IBMBackend]]:
    for access in _instances(options):
        found = call(access.service.backends, patience=4)
        if not found:
            call(access.service.usage)  # the client hides why a listing failed; this call does not
        yield from ((access, device) for device in found)


def find_devices(options: IBM) -> list[tuple[Access, IBMBackend]]:
    """Return the named device, or all that ``least_busy`` and ``best`` may choose from, shortest queue first."""
    seen = []
    for access, device in devices(options):
        if device.name == options.name.lower():
            return [(access, device)]
        seen.append((access, device))
    if options.name.lower() in ("least_busy", "best"):
        return _by_queue(seen)
    available = ", ".join(sorted({device.name for _, device in seen})) or "none that IBM would list"
    raise BackendError(
        f"The device {shorten(options.name)} is unknown, retired, not on this instance or not answering. "
        f"Available: {available}. "
        f"A paid instance is used only when {option('instance')} names it."
    )


def _by_queue(choices: list[tuple[Access, IBMBackend]]) -> list[tuple[Access, IBMBackend]]:
    """Return the active devices or, if there is none, those that are paused but queue jobs. Name the others."""
    statuses = {device.name: call(device.status) for _, device in choices}
    queuing = {name for name, status in statuses.items() if status.operational}
    wanted = {name for name in queuing if statuses[name].status_msg == "active"} or queuing
    if not wanted:
        raise BackendError("None of the account's devices is taking jobs now. Try again later.")
    skipped = [
        f"{name} ({status.status_msg if status.operational else 'offline'})"
        for name, status in statuses.items()
        if name not in wanted
    ]
    if skipped:
        warn(f"Skipped {', '.join(skipped)}. To wait in the queue of one that is only paused, name it.")
    kept = [choice for choice in choices if choice[1].name in wanted]
    return sorted(kept, key=lambda choice: statuses[choice[1].name].pending_jobs)


def with_all_gates(device: IBMBackend) -> IBMBackend:
    """Return a copy whose target has the fractional gates too, which the client hides by default."""
    own = copy(device)
    own._options = copy(device.options)  # noqa: SLF001 - the user's object must not change, and has no setter
    own.set_options(use_fractional_gates=None)
    own.refresh()
    return own


def access_of(device: IBMBackend, named: str | None = None) -> Access:
    """Return the access behind a backend object that the user made themselves."""
    service = device.service
    crn = getattr(device, "_instance", None) or service.active_instance()
    instance = next(one for one in call(service.instances) if one["crn"] == crn)
    is_named = _setting(service, "instance") == crn or named in (crn, instance["name"])
    if instance["pricing_type"] not in FREE and not is_named:
        raise InputError(
            f"{device.name} would run on the paid instance {instance['name']}. To allow that, use "
            f"backend=IBM({device.name!r}, instance={instance['name']!r})."
        )
    call(lambda: service.backend(device.name, instance=crn))  # makes that instance the active one
    account = next(iter(_saved_entries(service)), None)
    if account is None and os.environ.get("QISKIT_IBM_TOKEN") != _setting(service, "token"):
        warn("This key is not saved anywhere. To fetch the job later, first set QISKIT_IBM_TOKEN to it.")
    return Access(service, instance, account)


def open_batch(options: IBM) -> Session | None:
    """Return the client's ``Batch`` or ``Session`` whose ``with`` block we are in. Jobs there must join it."""
    batch = get_cm_session()
    if batch is None:
        return None
    if options.name.lower() not in (batch.backend(), "least_busy", "best"):
        raise InputError(f"A batch or session is open on {batch.backend()}, so {options.name} cannot be used in it.")
    if not isinstance(batch, Batch):
        warn(f"IBM charges for all the time that a session is open, which {option('max_qpu_seconds')} does not cap.")
    return batch


def batch_device(batch: Session, options: IBM) -> tuple[Access, IBMBackend]:
    device = batch._backend  # noqa: SLF001 (its public method gives only the name)
    if not isinstance(device, IBMBackend):
        raise InputError(f"The open batch or session is a local one, so {options.name} cannot be used in it.")
    access = access_of(device, options.instance)
    if options.instance not in (None, access.instance["name"], access.instance["crn"]):
        raise InputError(f"The open batch or session is on instance {access.instance['name']}, and not the one named.")
    return access, device


def survey(options: IBM) -> list[tuple[str, Target, int | None]]:
    """Return each device's name, target and queue; nothing if no account is set up."""
    if not (options.account or os.environ.get("QISKIT_IBM_TOKEN") or call(QiskitRuntimeService.saved_accounts)):
        return []

    def look(device: IBMBackend) -> tuple[str, Target, int | None]:
        return device.name, with_all_gates(device).target, device.status().pending_jobs

    distinct = {device.name: device for _, device in devices(options)}
    return [call(partial(look, device), patience=2) for device in distinct.values()]
