"""Naming options as the user does.

Messages are written for the command line, with its flags and commands. In Python they are respelled here.
"""

from __future__ import annotations

import re
from contextvars import ContextVar

on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)

_VALUES = "aer|subspace|least_busy|best|ibm_NAME|exact|literal|enumerated|blind|negative|minority|phase|bit"
_PHRASES = {
    r"`grover fetch (\w+)`": r'fetch("\1")',
    r"`grover run --out`": "result.save()",
    r"`grover run`": "search()",
    r"`grover compile`": "compile_search()",
    r"`grover backends`": "list_backends()",
    r"`grover hsp subgroup`": "hsp.hidden_subgroup()",
    r"`grover (count|estimate|jobs)`": r"\1()",
    r"--var (\w+):(\d+)\.\.(\d+)": r"\1=range(\2, \3 + 1)",
    r"--var (\w+):(\d+)": r"\1=\2",
    r"--circuit\b": "run_circuit()",
    r"--max-qubits\b": "with_max_qubits()",
    r"--(instance|account)\b": r"IBM(\1=...)",
    r"--allow-noise\b": "IBM(allow_noise=True)",
    r"--max-qpu-seconds (\d+)": r"IBM(max_qpu_seconds=\1)",
    r"--max-qpu-seconds\b": "IBM(max_qpu_seconds=...)",
    r"--oracle-(kind|marks)\b": r"--\1",
    r"--no-header\b": "header=False",
    r"--day-first\b": "day_first=True",
    r"--no-day-first\b": "day_first=False",
    r"--(search|avoid)-qubits (\d+(?:,\d+)*)": r"\1_qubits=[\2]",
    r"--decimal \. or ,": 'decimal="." or ","',
    rf"--(backend|strategy|marks|kind|synthesis) ({_VALUES})\b": r'\1="\2"',
    r"--iterations (\d+)": r"iterations=\1",
}
_FLAG = re.compile(r"(?<![^\s(])--([a-z]{3,}(?:-[a-z]+)*)\b")


def in_users_words(message: str) -> str:
    if on_command_line.get():
        return message
    for phrase, python in _PHRASES.items():
        message = re.sub(phrase, python, message)
    return _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", message)
