"""The ``grover`` command: options and config in, one call, rendering out."""

from .stopping import main

__all__ = ["main"]
