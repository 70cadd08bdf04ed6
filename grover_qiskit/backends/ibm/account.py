"""Finding the account, the instance and the device, without ever drifting onto a paid plan."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from qiskit.transpiler import Target
from qiskit_ibm_runtime import IBMBackend, QiskitRuntimeService

from ...errors import BackendError, InputError, shorten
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


def _instances(options: IBM) -> Iterator[Access]:
    """Yield the instance that the user named or, failing that, each free one."""
    service = pinned(options.account, options.instance)
    named = (service.active_account() or {}).get("instance")  # the rest of that record holds the key
    everything = call(service.instances)
    allowed = [one for one in everything if (one["crn"] == named if named else one["pricing_type"] in FREE)]
    if not allowed:
        names = ", ".join(f"{one['name']} ({one['plan']})" for one in everything) or "none"
        raise InputError(
            f"The account has no free instance. To pay for the run, name one with --instance: {names}."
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


def find_device(options: IBM) -> tuple[Access, IBMBackend]:
    seen = []
    for access, device in devices(options):
        if device.name == options.name.lower():
            return access, device
        seen.append((access, device))
    if options.name == "least_busy":
        statuses = [(call(device.status), access, device) for access, device in seen]
        active = [entry for entry in statuses if entry[0].operational and entry[0].status_msg == "active"]
        if not active:
            raise BackendError("None of the account's devices is taking jobs now. Try again later.")
        _, access, device = min(active, key=lambda entry: entry[0].pending_jobs)
        return access, device
    available = ", ".join(sorted({device.name for _, device in seen})) or "none that IBM would list"
    raise BackendError(
        f"The device {shorten(options.name)} is unknown, retired or not on this instance. Available: {available}. "
        "A paid instance is used only when --instance names it."
    )


def access_of(device: IBMBackend) -> Access:
    """Return the access behind a backend object that the user made, and so chose, themselves."""
    service = device.service
    crn = getattr(device, "_instance", None) or service.active_instance()
    instance = next(one for one in call(service.instances) if one["crn"] == crn)
    call(lambda: service.backend(device.name, instance=crn))  # makes that instance the active one
    return Access(service, instance)


def survey(options: IBM) -> list[tuple[str, Target, int | None]]:
    """Return each device's name, target and queue; nothing if no account is set up."""
    if not (
        options.account or os.environ.get("QISKIT_IBM_TOKEN") or call(QiskitRuntimeService.saved_accounts)
    ):
        return []

    def look(device: IBMBackend) -> tuple[str, Target, int | None]:
        return device.name, device.target, device.status().pending_jobs

    distinct = {device.name: device for _, device in devices(options)}
    return [call(partial(look, device), patience=2) for device in distinct.values()]
