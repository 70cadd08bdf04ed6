"""How hot loops are compiled. Numba loads, and compiles into its cache, only when one of them is first needed."""

from __future__ import annotations

import logging
import sys
from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros

Decorator = Callable[[Callable[..., Any]], Any]

_compile: Any = njit
_INTERNAL = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}


class _FirstUseNotice(event.Listener):
    """Explain the wait to someone at a terminal. Numba calls this only for what is not in its cache."""

    has_spoken = False

    def on_start(self, started: Any) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith("grover_qiskit.")
        if is_ours and not self.has_spoken and sys.stderr and sys.stderr.isatty():
            self.has_spoken = True
            logging.getLogger(__name__).info("Compiling inner loops. This takes 10 to 30 s, and only the first time.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _FirstUseNotice())


def kernel(function: Callable[..., Any]) -> Any:
    """For a function that Python calls. It lets other threads run."""
    try:
        return _compile(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # no folder for the cache can be written
        return _compile(function, nogil=True, error_model="numpy")


helper: Decorator = _compile(**_INTERNAL)
"""For one that only kernels call. It must allocate nothing, and so is spared Numba's costly reference counts."""

inline: Decorator = _compile(forceinline=True, **_INTERNAL)
"""For a helper that is short, or has few callers. Passing a record of arrays costs more than most of them do."""

lowest_bit: Any = trailing_zeros
"""In compiled code: the place of an integer's lowest 1."""
