"""The record of IBM jobs: one SQLite file in the user's data folder. It never holds a key."""

from __future__ import annotations

import json
import os
import sqlite3
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import platformdirs
from filelock import BaseFileLock, FileLock, Timeout

from ...errors import InputError
from ...support.messages import shorten
from ...support.options import command

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"Grov")
_TABLES = (
    """CREATE TABLE jobs (
        id TEXT PRIMARY KEY, tag TEXT NOT NULL UNIQUE, created TEXT NOT NULL, backend TEXT NOT NULL,
        instance TEXT NOT NULL, account TEXT, description TEXT NOT NULL, estimated_qpu_seconds REAL NOT NULL,
        state TEXT NOT NULL, job_id TEXT, detail TEXT, request TEXT NOT NULL, counts TEXT)""",
    "CREATE TABLE circuits (key TEXT PRIMARY KEY, id TEXT NOT NULL, position INTEGER NOT NULL)",
)
# A journal may lack this table, and a version that does not know it passes it over, so the format is still 1.
_OUTCOMES = """TABLE outcomes (
    id TEXT PRIMARY KEY, charged_qpu_seconds REAL, charged_resource_units REAL, loss_ratio REAL)"""

UNCONFIRMED = "unconfirmed"
NOT_SENT = "not sent"
STORED = "stored"
ENDED = (STORED, "failed", "cancelled")


class JournalError(InputError):
    pass


@dataclass(frozen=True)
class Job:
    """One request to IBM, as the journal has it."""

    id: str
    tag: str
    created: str
    backend: str
    instance: str
    account: str | None
    description: str
    estimated_qpu_seconds: float
    state: str
    """unconfirmed, not sent, queued, running, done (at IBM), stored (here), failed or cancelled."""
    job_id: str | None
    """IBM's id, once known."""
    detail: str | None
    charged_qpu_seconds: float | None = None
    """What IBM charged, here and below, once it has said."""
    charged_resource_units: float | None = None
    loss_ratio: float | None = None
    """For marked strings: the loss that the run showed, over the calibration's."""

    def to_dict(self) -> dict[str, Any]:
        return {"schema": 1, **asdict(self), "job_ids": [self.job_id] if self.job_id else []}


_OUTCOME_COLUMNS = ("charged_qpu_seconds", "charged_resource_units", "loss_ratio")
_COLUMNS = [field.name for field in fields(Job) if field.name not in _OUTCOME_COLUMNS]
_SELECT = f"SELECT {', '.join([*_COLUMNS, *_OUTCOME_COLUMNS])} FROM jobs LEFT JOIN outcomes USING (id)"


def journal_path() -> Path:
    folder = os.environ.get("GROVER_HOME") or platformdirs.user_data_dir("grover-qiskit", appauthor=False)
    return Path(folder).expanduser() / "journal.sqlite"


class Journal:
    """Each method is one transaction, so several processes may share the file and any may be killed."""

    def __init__(self) -> None:
        self.path = journal_path()
        self._is_checked = False

    @contextmanager
    def _open(self, *, write: bool) -> Iterator[sqlite3.Connection]:
        try:
            if write:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            is_empty = not self.path.exists() or not self.path.stat().st_size
            source = ":memory:" if is_empty and not write else self.path
            with closing(sqlite3.connect(source, timeout=60, isolation_level=None)) as database:
                database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                self._check_format(database)
                if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'outcomes'").fetchone():
                    database.execute(f"CREATE {_OUTCOMES}" if write else f"CREATE TEMPORARY {_OUTCOMES}")
                yield database
                database.execute("COMMIT")
        except (OSError, sqlite3.OperationalError) as error:
            raise JournalError(
                f"The job journal {self.path} cannot be {'written' if write else 'read'} "
                f"({getattr(error, 'strerror', None) or error}). Set GROVER_HOME to a writable folder."
            ) from None
        except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
            raise JournalError(
                f"The job journal {self.path} is damaged ({error}) and was left untouched. Move it aside, or set "
                "GROVER_HOME to another folder; its jobs remain on IBM's website."
            ) from None

    def _check_format(self, database: sqlite3.Connection) -> None:
        owner, version = (
            database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
        )
        if (owner, version) == (0, 0) and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in (*_TABLES, f"PRAGMA application_id = {APPLICATION_ID}", f"PRAGMA user_version = {FORMAT}"):
                database.execute(statement)
        elif version > FORMAT:
            raise JournalError(
                f"The job journal {self.path} has the newer format {version}, and was left untouched. "
                "Upgrade grover-qiskit."
            )
        elif owner != APPLICATION_ID or version != FORMAT:
            raise sqlite3.DatabaseError("it is some other database")
        elif not self._is_checked:
            (verdict,) = database.execute("PRAGMA quick_check").fetchone()
            if verdict != "ok":
                raise sqlite3.DatabaseError(shorten(verdict))
        self._is_checked = True

    def check_writable(self) -> None:
        with self._open(write=True) as database:
            database.execute(f"PRAGMA user_version = {FORMAT}")

    def add(self, request: Mapping[str, Any], keys: Sequence[str], **details: Any) -> Job:
        """Record a request, under a new tag, before it is sent."""
        unique = uuid.uuid4().hex
        job = Job(
            id=f"g{unique[:9]}",
            tag=f"grover-{unique}",
            created=datetime.now(UTC).isoformat(timespec="seconds"),
            state=UNCONFIRMED,
            job_id=None,
            detail=None,
            **details,
        )
        values = [*(getattr(job, name) for name in _COLUMNS), json.dumps(request)]
        with self._open(write=True) as database:
            marks = ", ".join("?" * len(values))
            database.execute(f"INSERT INTO jobs ({', '.join(_COLUMNS)}, request) VALUES ({marks})", values)
            rows = [(key, job.id, position) for position, key in enumerate(keys)]
            database.executemany("INSERT OR REPLACE INTO circuits VALUES (?, ?, ?)", rows)
        return job

    def _update(self, job: Job, assignments: str, *values: Any) -> Job:
        with self._open(write=True) as database:
            database.execute(f"UPDATE jobs SET {assignments} WHERE id = ? AND counts IS NULL", (*values, job.id))
        return self.find(job.id)

    def adopt(self, job: Job, job_id: str) -> Job:
        """Name IBM's job, unless another process has named one first: the returned record says which."""
        first = (
            "job_id = COALESCE(job_id, ?), detail = NULL, state = CASE WHEN job_id IS NULL THEN 'queued' ELSE state END"
        )
        return self._update(job, first, job_id)

    def set_state(self, job: Job, state: str, detail: str | None = None) -> Job:
        if (state, detail) == (job.state, job.detail):
            return job
        return self._update(job, "state = ?, detail = ?", state, detail)

    def set_not_sent(self, job: Job, detail: str | None) -> Job:
        """Record that IBM has no such job, unless a process is still sending it or has just found it."""
        with suppress(Timeout), self.sending_lock(job).acquire(timeout=0):
            self._update(job, "state = IIF(job_id IS NULL, ?, state), detail = ?", NOT_SENT, detail)
        return self.find(job.id)

    def sending_lock(self, job: Job) -> BaseFileLock:
        """Return the lock that is held while a request may still leave this machine. Death releases it."""
        return FileLock(self.path.parent / "sending" / f"{job.id}.lock", thread_local=False)

    def store_counts(self, job: Job, counts: Sequence[Mapping[str, int]]) -> Job:
        return self._update(job, "state = ?, detail = NULL, counts = ?", STORED, json.dumps(counts))

    def store_request(self, job: Job, request: Mapping[str, Any]) -> None:
        """Replace a job's request by one whose predictions are up to date."""
        with self._open(write=True) as database:
            database.execute("UPDATE jobs SET request = ? WHERE id = ?", [json.dumps(request), job.id])

    def store_outcome(self, job: Job) -> None:
        """Record the job's charge and loss ratio."""
        with self._open(write=True) as database:
            values = [job.id, *(getattr(job, name) for name in _OUTCOME_COLUMNS)]
            database.execute("INSERT OR REPLACE INTO outcomes VALUES (?, ?, ?, ?)", values)

    def all(self) -> list[Job]:
        with self._open(write=False) as database:
            return [Job(*row) for row in database.execute(f"{_SELECT} ORDER BY jobs.rowid DESC")]

    def find(self, name: str) -> Job:
        with self._open(write=False) as database:
            row = database.execute(f"{_SELECT} WHERE ? IN (id, job_id, tag)", [name]).fetchone()
        if row is None:
            raise InputError(f"The journal has no job {shorten(name)!r}. {command('jobs')} lists those that it has.")
        return Job(*row)

    def contents(self, job: Job) -> tuple[dict[str, Any], list[dict[str, int]] | None]:
        """Return a job's request, and its raw counts if they are stored."""
        with self._open(write=False) as database:
            request, counts = database.execute("SELECT request, counts FROM jobs WHERE id = ?", [job.id]).fetchone()
            return json.loads(request), json.loads(counts or "null")

    def locate(self, keys: Sequence[str]) -> dict[str, tuple[str, int]]:
        """Return, for each named circuit that was ever requested, its job and its position there."""
        query = "SELECT id, position FROM circuits WHERE key = ?"
        with self._open(write=False) as database:
            rows = {key: database.execute(query, [key]).fetchone() for key in keys}
        return {key: row for key, row in rows.items() if row}
