"""Compiled code: its cache heals itself, and one kernel can be handed to another."""

import os
import subprocess
import sys

import numpy as np
import pytest

from grover_qiskit.support.compiled import kernel, run_with_test
from tests.helpers import ROOT

KERNEL = """from grover_qiskit.support.compiled import kernel
from .steps import step

@kernel
def run(x):
    return step(x)
"""
STEPS = """from grover_qiskit.support.compiled import helper
from .sizes import SIZE

@helper
def step(x):
    return x {} SIZE
"""


@pytest.fixture
def run(tmp_path, write):
    """Return the kernel's value in a new process, and whether it came from the cache."""
    write("toy/main.py", KERNEL)
    write("toy/steps.py", STEPS.format("+"))
    write("toy/sizes.py", "SIZE = 3")
    code = "from toy.main import run; print(run(10), len(run.stats.cache_hits))"
    settings = {**os.environ, "PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def once():
        printed = subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, env=settings, text=True)
        return tuple(map(int, printed.split()))

    assert once() == (13, False)
    return once


def test_an_edit_in_another_file_takes_effect(run, write):
    assert run() == (13, True)
    write("toy/steps.py", STEPS.format("*"))
    assert run() == (30, False)
    write("toy/sizes.py", "SIZE = 4")
    assert run() == (40, False)


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    def with_a_hole(content):
        return content[: len(content) // 4] + bytes(64) + content[len(content) // 4 + 64 :]

    for suffix, damage in (("nbi", lambda _: b""), ("nbc", lambda content: content[:100]), ("nbc", with_a_hole)):
        (path,) = (tmp_path / "cache").rglob(f"*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
        assert run() == (13, False)
    assert run() == (13, True)


def test_a_kernel_called_by_address_gives_what_it_gives_by_name():
    @kernel
    def scale(values, factor):
        values *= factor
        return values.sum() > 10

    @kernel
    def twice(function, values):
        return function(values, 2), function(values, 3)

    values = np.array([1, 2])
    assert run_with_test(twice, scale, (values, 2), (values,)) == (False, True)
    assert values.tolist() == [6, 12]


HANDED_OVER = """from grover_qiskit.support import compiled

@compiled.kernel
def is_odd(x):
    return x % 2 == 1

@compiled.kernel
def count(test, stop):
    return len([x for x in range(stop) if test(x)])
"""


@pytest.mark.parametrize(("setting", "is_loaded"), [("pass", 1), ("sys.executable = 'absent'", 0)])
def test_a_second_process_compiles_the_caller_or_else_this_one_does(tmp_path, write, setting, is_loaded):
    write("toy.py", HANDED_OVER)
    code = f"""import sys; from toy import *; compiled.usable_cores = lambda: 2; {setting}
print(compiled.run_with_test(count, is_odd, (0,), (7,)), len(count.stats.cache_hits))"""
    settings = {**os.environ, "PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=settings, text=True)
    assert printed.split() == ["3", str(is_loaded)]
