"""A backend's name with the settings that change its counts, such as ``fake_fez+no-decoupling``."""

from __future__ import annotations

from ..devices.settings import DeviceSettings

_AVOID = "avoid-"


def label_of(name: str, settings: DeviceSettings) -> str:
    marks = {
        "twirling": settings.twirling,
        "no-decoupling": not settings.decoupling,
        "no-fractional": not settings.fractional,
        "field": settings.noise == "field",
        _AVOID + "-".join(map(str, settings.avoid_qubits)): bool(settings.avoid_qubits),
    }
    return "+".join([name, *(mark for mark, applies in marks.items() if applies)])


def read_label(label: str) -> tuple[str, DeviceSettings]:
    name, *marks = label.split("+")
    avoided = [mark.removeprefix(_AVOID).split("-") for mark in marks if mark.startswith(_AVOID)]
    return name, DeviceSettings(
        twirling="twirling" in marks,
        decoupling="no-decoupling" not in marks,
        fractional="no-fractional" not in marks,
        noise="field" if "field" in marks else "calibration",
        avoid_qubits=tuple(int(qubit) for qubits in avoided for qubit in qubits),
    )
