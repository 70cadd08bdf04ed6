"""The ``grover`` command: options and config in, one call, rendering out."""

from .app import main

__all__ = ["main"]
