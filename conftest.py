"""Every test and notebook runs with an empty home, no IBM account, and no way off this machine."""

import atexit
import gc
import os
import shutil
import socket
import tempfile

import matplotlib
import pytest

from tests.isolation import block_other_addresses, ibm_urls

block_other_addresses()
_home = tempfile.mkdtemp()
atexit.register(shutil.rmtree, _home, ignore_errors=True)
_deaf = socket.socket()  # bound but never listening, so whatever is sent here is refused
_deaf.bind(("127.0.0.1", 0))

for _name in list(os.environ):
    if _name.startswith(("QISKIT_IBM", "GROVER_", "IBM_")) or _name.lower().endswith("_proxy"):
        del os.environ[_name]
os.environ.setdefault("MPLCONFIGDIR", matplotlib.get_cachedir())
os.environ.update(ibm_urls(f"http://127.0.0.1:{_deaf.getsockname()[1]}"))
os.environ.update(HOME=_home, USERPROFILE=_home, GROVER_HOME=os.path.join(_home, "grover"))
if "PYTEST_XDIST_WORKER" in os.environ:  # the cores are already shared out
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
matplotlib.use("agg")
gc.set_threshold(50_000, 20, 100)  # by default, a long-lived worker spends much time looking for garbage


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.slow)
