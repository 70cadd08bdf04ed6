"""How hot loops are compiled. Numba loads, and compiles into its cache, only when one of them is first needed.

Numba's own cache goes stale when a helper or a constant in another file changes, and stays broken once a file of it
is damaged. The one here is keyed by every source file that a kernel imports, and ignores what it cannot read.
"""

from __future__ import annotations

import hashlib
import logging
import pickle
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any

from numba import njit, typeof
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.types import CompileResultWAP, FunctionType, boolean
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import register_jitable

from .processes import usable_cores

Decorator = Callable[[Callable[..., Any]], Any]

_compile: Any = njit
_INTERNAL = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_COMPILE_ONE = """
import importlib, pickle, sys
task, sys.path = sys.argv[1], sys.argv[2:]
module, name, signature = pickle.loads(bytes.fromhex(task))
getattr(importlib.import_module(module), name).compile(signature)
"""


def _sources_digest(path: Path) -> str:
    """Return a digest of a source file, and of those that it imports from its own package, however indirectly."""
    files = [path]
    digest = hashlib.sha256()
    for file in files:  # the list grows on the way
        text = file.read_text("utf-8")
        digest.update(text.encode())
        for dots, name in _RELATIVE_IMPORT.findall(text):
            imported = file.parents[len(dots) - 1] / f"{name.replace('.', '/')}.py"
            if imported.is_file() and imported not in files:
                files.append(imported)
    return digest.hexdigest()


class _CheckedFiles(IndexDataCacheFile):
    """Each file ends in a checksum, since damaged machine code would crash the process. A bad file counts as absent."""

    def _dump(self, content: Any) -> bytes:
        pickled = bytes(super()._dump(content))
        return pickled + hashlib.sha256(pickled).digest()

    def _load_index(self) -> Any:
        with suppress(Exception):  # unpickling can fail in any way
            return super()._load_index()
        return {}

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        is_whole = hashlib.sha256(stored[:-_CHECKSUM_BYTES]).digest() == stored[-_CHECKSUM_BYTES:]
        return super()._load_data(name) if is_whole else None


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        digest = _sources_digest(Path(function.__code__.co_filename))
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, digest)

    @property
    def is_empty(self) -> bool:
        return not self._cache_file._load_index()  # noqa: SLF001

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk costs the next run its time, and not this one its result
            super().save_overload(signature, result)


class _FirstUseNotice(event.Listener):
    """Explain the wait to someone at a terminal. Numba calls this only for what is not in its cache."""

    has_spoken = False

    def on_start(self, started: Any) -> None:
        is_ours = started.data["dispatcher"].py_func.__module__.startswith("grover_qiskit.")
        if is_ours and not self.has_spoken and sys.stderr and sys.stderr.isatty():
            self.has_spoken = True
            logging.getLogger(__name__).info("Compiling inner loops. This takes about 15 s, and only the first time.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _FirstUseNotice())


def kernel(function: Callable[..., Any]) -> Any:
    """For a function that Python calls. It lets other threads run."""
    compiled = _compile(function, nogil=True, error_model="numpy")
    with suppress(RuntimeError, OSError):  # no folder for the cache can be written, or there is no source
        compiled._cache = _Cache(function)  # noqa: SLF001 (Numba has no option for another cache)
    return compiled


helper: Decorator = _compile(**_INTERNAL)
"""For one that only kernels call. It must allocate nothing, and so is spared Numba's costly reference counts."""

inline: Decorator = _compile(forceinline=True, **_INTERNAL)
"""For a helper that is short, or has few callers. Passing a record of arrays costs more than most of them do."""


def run_with_test(caller: Any, test: Any, examples: Sequence[Any], arguments: Sequence[Any]) -> Any:
    """Return ``caller(test, *arguments)``. The kernel ``test`` takes arguments like ``examples``, and returns a bool.

    Numba copies a function that is called by name into its caller, and optimises it all over again. For a large one
    that takes seconds. Handed over by address it is compiled once, and its caller can be compiled at the same time.
    """
    signature = boolean(*map(typeof, examples))
    if signature.args not in test.overloads:
        with _compiling_elsewhere(caller, (FunctionType(signature), *map(typeof, arguments))):
            test.compile(signature.args)
    return caller(CompileResultWAP(test.overloads[signature.args]), *arguments)


@contextmanager
def _compiling_elsewhere(function: Any, signature: tuple[Any, ...]) -> Iterator[None]:
    """Let a second process fill a kernel's empty cache. If that fails, its first call compiles it here."""
    cache = function._cache  # noqa: SLF001
    with ExitStack() as stack:
        process = None
        if isinstance(cache, _Cache) and cache.is_empty and usable_cores() > 1 and sys.executable:
            with suppress(OSError):
                task = pickle.dumps((function.__module__, function.__name__, signature)).hex()
                command = [sys.executable, "-c", _COMPILE_ONE, task, *sys.path]
                process = stack.enter_context(Popen(command, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL))
                stack.callback(process.kill)  # after Ctrl-C, say
        yield
        if process:
            process.wait()


def also_compiled(*functions: Callable[..., Any]) -> None:
    """Let compiled code call plain functions, which stay as they are for Python."""
    for function in functions:
        register_jitable(forceinline=True, _nrt=False)(function)


lowest_bit: Any = trailing_zeros
"""In compiled code: the place of an integer's lowest 1."""
