"""The keywords by which any algorithm's caller adjusts a device."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from ..devices.settings import DeviceSettings
from ..errors import InputError
from ..support.options import option
from .fitted import FittedBackend
from .ibm.options import IBM
from .registry import BackendLike, is_ibm, opened_backend
from .snapshot import SnapshotBackend


class DeviceOptions(TypedDict, total=False):
    """None leaves a setting as the backend has it."""

    fractional: bool | None
    rzz: bool | None
    decoupling: bool | None
    noise: str | None
    avoid_qubits: Iterable[int] | None


def stated(options: DeviceOptions) -> dict[str, Any]:
    """Return the options that are given, once they are checked."""
    for name in options.keys() - DeviceOptions.__optional_keys__:
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    settings = DeviceSettings(**given)
    return {name: getattr(settings, name) for name in given}


def adjusted(backend: BackendLike, **options: Unpack[DeviceOptions]) -> BackendLike:
    """Return the backend with these options. One without noise has no pulses to choose, and ignores those."""
    given = stated(options)
    if not given:
        return backend
    if isinstance(backend, str | IBM) and is_ibm(backend):
        _check_simulates(given.pop("noise", None), is_snapshot=False)
        return replace(IBM(backend.lower()) if isinstance(backend, str) else backend, **given)
    opened = None if isinstance(backend, str) and backend.lower() == "auto" else opened_backend(backend)
    _check_simulates(given.get("noise"), is_snapshot=isinstance(opened, SnapshotBackend))
    if not isinstance(opened, FittedBackend):
        if given.get("avoid_qubits"):
            raise InputError(
                f"{option('avoid_qubits')} is for a device or its snapshot. Give one with {option('backend')}."
            )
        return backend
    configured = copy(opened)
    configured.configure(replace(opened.settings, **given))
    return configured


def _check_simulates(noise: str | None, *, is_snapshot: bool) -> None:
    if noise == "field" and not is_snapshot:
        raise InputError(
            f"{option('noise')} is the model that a snapshot simulates. Give one with {option('backend')}, "
            "such as fake_kingston."
        )
