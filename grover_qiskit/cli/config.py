"""TOML files of options. The keys are the option names."""

from __future__ import annotations

import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError

from ..errors import InputError
from ..support.files import read_text
from ..support.messages import shorten, suggest

FORMAT = 1


def read_config(path: Path, wanted: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Return the wanted options that the file sets. Options of other commands are passed over."""
    try:
        table = tomllib.loads(read_text(path, report_guess=True))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None
    version = table.pop("format", FORMAT)
    if version != FORMAT:
        raise InputError(f"{path} has format {version!r}, and this version reads {FORMAT}. Upgrade grover-qiskit.")
    values = {}
    for key, value in table.items():
        name = key.lower().replace("-", "_")
        if name not in known and name.removeprefix("no_") in known and isinstance(value, bool):
            name = name.removeprefix("no_")
            value = not value
        if name not in known:
            choices = sorted(option.replace("_", "-") for option in known)
            raise InputError(f"{path} has the unknown key {shorten(key)!r}.{suggest(key.lower(), choices)}")
        if name in values:
            raise InputError(f"{path} sets {key!r} twice.")
        if name in wanted:
            values[name] = _converted(value, get_args(wanted[name])[0], path, key)
    return values


def _converted(value: Any, kind: Any, path: Path, key: str) -> Any:
    kinds = get_args(kind) or (kind,)
    if Path in kinds and isinstance(value, str):
        return path.parent / Path(value).expanduser()
    if list[str] in kinds:
        if isinstance(value, dict):  # var = {x = 4} for var = ["x:4"]
            value = [f"{name}:{domain}" for name, domain in value.items()]
        kind = list[str | int | float]
        value = value if isinstance(value, list) else [value]
    elif str in kinds and type(value) is int:
        value = str(value)
    try:
        return TypeAdapter(kind).validate_python(value, strict=True)
    except ValidationError as error:
        raise InputError(f"{path}: {key} = {shorten(repr(value))} is wrong. {error.errors()[0]['msg']}.") from None
