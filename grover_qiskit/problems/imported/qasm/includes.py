"""The text of an OpenQASM file, with the files that it includes in their places."""

from __future__ import annotations

import re
from pathlib import Path

from ....errors import InputError
from ....support.files import PathLike, read_text
from ....support.messages import shorten

MAX_INCLUDES = 100
QUANTINUUM_LIBRARY = "hqslib1.inc"
_BUILT_IN = ("qelib1.inc", "stdgates.inc", "qdk.inc", QUANTINUUM_LIBRARY)
_INCLUDE = re.compile(r"""\binclude\s*(["'])([^"'\n]+)\1[ \t]*;?""")


def read_program(path: PathLike) -> str:
    """Return the program without comments. Its lines keep their numbers, for the parsers' messages."""
    text = _without_comments(read_text(path))
    folder = Path(path).expanduser().resolve().parent
    seen = {Path(path).expanduser().resolve()}

    def included(match: re.Match[str], beside: Path) -> str:
        name = match[2]
        if name in _BUILT_IN:
            return match[0]
        file = (beside / name).resolve()
        # A circuit from someone else must not make us read, and quote, files from all over the disk.
        if not file.is_relative_to(folder) or not file.is_file():
            raise InputError(
                f"{path} is not valid OpenQASM on its own: it includes {shorten(name)!r}, which is not in its folder. "
                "Put that file there, or paste its gates in."
            )
        if file in seen:
            return ""
        seen.add(file)
        if len(seen) > MAX_INCLUDES:
            raise InputError(f"{path} includes more than the limit of {MAX_INCLUDES} files.")
        inner = re.sub(r"OPENQASM\s+[\d.]+\s*;", "", _without_comments(read_text(file)))
        return _INCLUDE.sub(lambda found: included(found, file.parent), inner).replace("\n", " ")

    return _each_library_once(_INCLUDE.sub(lambda found: included(found, folder), text))


def _without_comments(text: str) -> str:
    return re.sub(r"//[^\n]*|/\*.*?\*/", lambda comment: "\n" * comment[0].count("\n"), text, flags=re.DOTALL)


def _each_library_once(text: str) -> str:
    """An included file often includes the standard gates too, and the parsers refuse to define a gate twice."""
    seen: set[str] = set()

    def first_only(match: re.Match[str]) -> str:
        is_new = match[2] not in seen
        seen.add(match[2])
        return f'include "{match[2]}";' if is_new else ""

    return _INCLUDE.sub(first_only, text)
