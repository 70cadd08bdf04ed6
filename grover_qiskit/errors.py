"""The exceptions and the warning that the package raises."""

from __future__ import annotations

__all__ = ["BackendError", "GroverError", "GroverWarning", "InputError"]


class GroverError(Exception):
    """Base of every error here. The message names the cause and the remedy."""


class InputError(GroverError, ValueError):
    """Bad input, or a request that was refused before any work was done (exit status 2)."""


class OverBudget(InputError):
    """The next job would pass the cap on QPU time. An algorithm that has run some jobs stops with what it has."""


class BackendError(GroverError, RuntimeError):
    """The backend or the service behind it failed (exit status 3)."""


class GroverWarning(UserWarning):
    """Something worth knowing that did not stop the run."""
