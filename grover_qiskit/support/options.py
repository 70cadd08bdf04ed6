"""Naming an option in a message, as the reader would write it: ``--backend aer``, or in Python ``backend="aer"``."""

from __future__ import annotations

from collections.abc import Sequence
from contextvars import ContextVar

on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)

_FLAGS = {"kind": "--oracle-kind", "marks": "--oracle-marks", "cells": "--range"}
_NOT_KEYWORDS = {"max_qubits": "with_max_qubits()", "circuit": "run_circuit()"}
_OF_IBM = ("instance", "account", "allow_noise", "max_qpu_seconds")
_FUNCTIONS = {
    "run": "search",
    "compile": "compile_search",
    "backends": "list_backends",
    "hsp subgroup": "hsp.hidden_subgroup",
}


def either(*, command_line: str, python: str) -> str:
    return command_line if on_command_line.get() else python


def option(name: str, value: str | int | Sequence[int] | None = None) -> str:
    """Spell an option, which is given by its Python name, and perhaps a value for it."""
    return either(command_line=_as_flag(name, value), python=_as_keyword(name, value))


def command(name: str, argument: str | int | None = None) -> str:
    """Spell a command, such as ``grover fetch 7``, or the function that does the same."""
    words = name if argument is None else f"{name} {argument}"
    arguments = "" if argument is None else f'"{argument}"'
    return either(command_line=f"`grover {words}`", python=f"{_FUNCTIONS.get(name, name)}({arguments})")


def variable(name: str, bits: int) -> str:
    """Spell the declaration of a variable."""
    return either(command_line=f"--var {name}:{bits}", python=f"{name}={bits}")


def _as_flag(name: str, value: str | int | Sequence[int] | None) -> str:
    words = name.replace("_", "-")
    flag = _FLAGS.get(name, f"--{words}")
    if value is None or isinstance(value, bool):
        return f"--no-{words}" if value is False else flag
    return f"{flag} {_listed(value)}"


def _as_keyword(name: str, value: str | int | Sequence[int] | None) -> str:
    if value is None:
        return f"IBM({name}=...)" if name in _OF_IBM else _NOT_KEYWORDS.get(name, f"`{name}`")
    shown = f'"{value}"' if isinstance(value, str) else _listed(value)
    if not isinstance(value, str | int):
        shown = f"[{shown}]"
    return f"IBM({name}={shown})" if name in _OF_IBM else f"{name}={shown}"


def _listed(value: str | int | Sequence[int]) -> str:
    return str(value) if isinstance(value, str | int) else ",".join(map(str, value))
