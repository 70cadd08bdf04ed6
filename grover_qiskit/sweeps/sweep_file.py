"""A sweep's CSV file: appended to a row at a time, and safe to resume after a crash."""

from __future__ import annotations

import csv
import io
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import astuple, fields
from pathlib import Path

from filelock import FileLock, Timeout
from pydantic import TypeAdapter, ValidationError

from ..analysis.results.sweep import SweepPoint
from ..errors import InputError
from ..problems.tables.spreadsheet import read_sheet
from ..support.files import PathLike, check_writable, read_text, write_atomically
from ..support.options import option
from .points import FORMAT

COLUMNS = [field.name for field in fields(SweepPoint)]
_RISKY = ("=", "+", "-", "@", "'")  # a spreadsheet would run a cell that starts so


def _line(cells: Iterable[object]) -> str:
    stream = io.StringIO()
    defused = [f"'{cell}" if isinstance(cell, str) and cell.startswith(_RISKY) else cell for cell in cells]
    csv.writer(stream, lineterminator="\n").writerow(defused)
    return stream.getvalue()


class SweepFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.points: dict[str, SweepPoint] = {}
        header = _line(COLUMNS)
        text = read_text(path) if path.exists() else ""
        if not header.startswith(text.strip()):
            self._load(text)

    def rewrite(self, points: Mapping[str, SweepPoint]) -> None:
        """Make the file hold just these points. That also drops a torn last row, and undoes a spreadsheet's dialect."""
        self.points = dict(points)
        whole = _line(COLUMNS) + "".join(_line(astuple(point)) for point in points.values())
        if not self.path.exists() or self.path.read_bytes() != whole.encode():
            write_atomically(self.path, whole)

    @property
    def seed(self) -> int:
        """The last row's seed, or else one that follows from where the file is.

        A file without rows may still have jobs in the journal, which only the same seed finds again.
        """
        if self.points:
            return next(reversed(self.points.values())).seed
        return zlib.crc32(os.fsencode(self.path.resolve())) >> 1

    def _load(self, text: str) -> None:
        body, _, last = text.rpartition("\n")
        is_torn = re.match(r"\d,|\d?$", last) and not re.search(r"k[0-9a-f]{16}\W*$", last)  # the key comes last
        text = body + "\n" if is_torn else text
        if text.strip() == ",".join(COLUMNS):
            return
        refusal = f"{self.path} is not a sweep file that this version can add to, and was left untouched"
        try:
            sheet = read_sheet(text, self.path.name, COLUMNS)
        except InputError as error:
            raise InputError(f"{refusal}: {error}") from None
        # The file is about to be written anew, so it must hold nothing but points.
        titles = [title.lower() for title in sheet.header]
        has_title = not re.match(r"(?i)\W*(sep=.\W*)?format\b", text)
        if has_title or titles[: len(COLUMNS)] != COLUMNS or any(any(row[len(COLUMNS) :]) for row in sheet.rows):
            raise InputError(
                f"{refusal}: its columns differ, or rows were added above them. Choose another {option('out')}."
            )
        for line, row in zip(sheet.lines, sheet.rows):
            row = [re.sub(r"^(\d+),(?=[\dE-]+$)", r"\1.", cell) if sheet.separator != "," else cell for cell in row]
            cells = {name: cell.removeprefix("'") or None for name, cell in zip(COLUMNS, row)}
            try:
                point = _POINT.validate_python(cells)
            except ValidationError as error:
                raise InputError(f"{refusal}: line {line} has a bad {error.errors()[0]['loc'][0]}.") from None
            if point.format > FORMAT:
                raise InputError(f"{refusal}: it has the newer format {point.format}. Upgrade grover-qiskit.")
            self.points[point.key] = point

    def add(self, point: SweepPoint) -> None:
        try:
            with self.path.open("ab") as stream:
                stream.write(_line(astuple(point)).encode())
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"Cannot write {self.path}: {error.strerror}. Rerun to resume.") from None


_POINT = TypeAdapter(SweepPoint)


@contextmanager
def open_sweep_file(path: PathLike) -> Iterator[SweepFile]:
    check_writable(path)
    target = Path(path).expanduser()
    lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another sweep is writing to {path}. Wait for it, or choose another {option('out')}."
        ) from None
    except OSError as error:
        raise InputError(
            f"Cannot write in the folder of {path}: {error.strerror}. Copy the file to one that is writable."
        ) from None
    try:
        yield SweepFile(target)
    finally:
        lock.release()
