"""Calling IBM's client so that it cannot hang, and so that its errors are plain and hold no key."""

from __future__ import annotations

import contextlib
import logging
import os
import re
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from functools import cache
from typing import TypeVar
from weakref import WeakSet

from qiskit_ibm_runtime import QiskitRuntimeService, RuntimeJobV2
from qiskit_ibm_runtime.accounts import AccountNotFoundError
from qiskit_ibm_runtime.exceptions import IBMInputValueError, IBMNotAuthorizedError, RuntimeJobNotFound

from ...errors import BackendError, InputError
from ...support.messages import shorten
from ...support.options import option

T = TypeVar("T")

NO_ACCOUNT = (
    "No IBM account was found. Create an API key at quantum.cloud.ibm.com, then set QISKIT_IBM_TOKEN to it "
    "or save it once with QiskitRuntimeService.save_account(token=...)."
)
EXPLANATION_CHARACTERS = 2000  # IBM's remedy comes last, so its messages are kept whole
_THREAD = "grover-ibm-call"
_abandoned: WeakSet[threading.Thread] = WeakSet()
# These log what this module reports anyway, and may quote a reply that echoes the key.
for _name in ("qiskit_ibm_runtime.qiskit_runtime_service", "ibm-cloud-sdk-core"):
    logging.getLogger(_name).addFilter(lambda record: record.threadName != _THREAD)


class ServiceError(BackendError):
    """A failed call. ``status`` is the HTTP status, or None where no answer came."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status

    @property
    def may_pass(self) -> bool:
        return self.status is None or self.status in (408, 429) or self.status >= 500


class Stalled(ServiceError):
    """No answer came in time. The request may still be on its way."""


def timeout() -> float:
    """Return the seconds that one request may take. All other waits are multiples of it."""
    text = os.environ.get("GROVER_TIMEOUT", "30")
    if not re.fullmatch(r"\d{1,6}(\.\d+)?", text) or not float(text):
        raise InputError(f"GROVER_TIMEOUT must be a positive number of seconds, not {shorten(text)!r}.")
    return float(text)


def call(work: Callable[[], T], *, patience: float = 1) -> T:
    """Run a call of IBM's client, which sets no read timeout, on a thread that can be left behind."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except (Exception, SystemExit) as error:  # the client's errors share no base class
            outcome.set_exception(error)

    warnings.filterwarnings("ignore", "Unable to retrieve IBM Cloud access token")  # it quotes the reply too
    thread = threading.Thread(target=copy_context().run, args=(attempt,), name=_THREAD, daemon=True)
    thread.start()
    if not wait([outcome], timeout() * patience).done:
        _abandoned.add(thread)
        _silence_abandoned_threads()
        raise Stalled(f"IBM did not answer within {timeout() * patience:g} s. Check the connection.")
    error = outcome.exception()
    if error is not None:
        raise explain(error) from None
    return outcome.result()


@cache
def _silence_abandoned_threads() -> None:
    """A thread cannot be stopped from outside, but it can be ended as it starts its next request."""

    def end_if_abandoned(event: str, _: tuple) -> None:
        if event == "http.client.send" and threading.current_thread() in _abandoned:
            raise SystemExit

    sys.addaudithook(end_if_abandoned)


def status_of(job: RuntimeJobV2) -> str:
    """For a failed job the client also downloads a log, which may fail; by then it has kept the status."""
    try:
        return str(call(job.status))
    except ServiceError:
        return str(call(job.status))


def redact(text: str) -> str:
    keys = [os.environ.get("QISKIT_IBM_TOKEN")]
    with contextlib.suppress(Exception):  # a damaged accounts file is reported by the call that needs it
        keys += [account.get("token") for account in QiskitRuntimeService.saved_accounts().values()]
    for key in filter(None, keys):
        text = text.replace(key, "[key]")
    return text


def _causes(error: BaseException | None) -> list[BaseException]:
    return [error, *_causes(error.__cause__ or error.__context__)] if error else []


def explain(error: BaseException) -> ServiceError:
    """Put one of the client's errors in plain words. Its HTTP status is often only in a cause, or in the text."""
    if isinstance(error, ServiceError):
        return error
    causes = _causes(error)
    detail = shorten(
        redact(getattr(error, "message", None) or str(error) or type(error).__name__), EXPLANATION_CHARACTERS
    )
    codes = [getattr(cause, "status_code", None) for cause in causes]
    codes += map(int, re.findall(r"\b([45]\d\d) (?:Client Error|Server Error|error responses)", str(error)))
    status = next((code for code in codes if isinstance(code, int) and code >= 400), None)
    at_login = any("token_manager" in frame for cause in causes for frame in _files(cause))
    if isinstance(error, AccountNotFoundError):
        return ServiceError(f"{detail} Check {option('account')}." if "with the name" in detail else NO_ACCOUNT, 401)
    if isinstance(error, IBMNotAuthorizedError) or status == 401 or (at_login and status in (400, 403)):
        return ServiceError("IBM rejected the API key. Create a new one at quantum.cloud.ibm.com and save it.", 401)
    if isinstance(error, RuntimeJobNotFound):
        return ServiceError("IBM knows no such job for this account and instance.", 404)
    if status == 429:
        return ServiceError("IBM's rate limit was reached. Wait a minute and try again.", 429)
    if status is not None:
        return ServiceError(f"IBM answered with HTTP {status}: {_own_words(detail)}", status)
    if any(isinstance(cause, OSError) for cause in causes):
        return ServiceError(f"IBM could not be reached: {shorten(redact(str(causes[-1])), 120)}. Check the connection.")
    if "is not in list" in detail:  # the client cannot rank an instance whose pricing is new to it
        return ServiceError(
            f"IBM's client cannot choose among this account's instances. Give {option('instance')}.", 400
        )
    is_mistake = isinstance(error, IBMInputValueError | ValueError) or "Account" in type(error).__name__
    return ServiceError(f"IBM's client failed: {detail}", 400 if is_mistake else None)


def _own_words(detail: str) -> str:
    """Pick the message and the remedy out of IBM's JSON, which the client quotes inside its own text."""
    parts = re.findall(r'"(?:message|solution)":\s*"([^"]*)"', detail)
    return " ".join(part.replace("\\", "").strip() for part in parts) or detail


def _files(error: BaseException) -> list[str]:
    return [frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__)]
