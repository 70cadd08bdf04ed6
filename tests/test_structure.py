"""The package as something to read and to extend."""

import doctest
import importlib
import inspect
import sys

import pytest
from matplotlib import pyplot

import grover_qiskit
from grover_qiskit import Problem, algorithms, hsp, search
from grover_qiskit.algorithms.strategies import STRATEGIES, Strategy
from tests.helpers import ROOT
from tests.released.surface import MODULES


def public_functions():
    for suffix in MODULES:
        module = importlib.import_module(f"grover_qiskit{suffix}")
        for name in module.__all__:
            value = getattr(module, name)
            members = vars(value) if inspect.isclass(value) else {}
            for candidate in (value, *(getattr(value, member) for member in members if member[0] != "_")):
                if inspect.isfunction(candidate):
                    yield pytest.param(candidate, id=candidate.__qualname__)


@pytest.mark.parametrize("function", list(public_functions()))
def test_a_docstring_names_each_argument_and_its_example_runs(function, request, tmp_path, monkeypatch):
    text = inspect.getdoc(function)
    parameters = [name for name in inspect.signature(function).parameters if name != "self"]
    assert [name for name in parameters if f"{name}: " not in text] == []
    assert ("Returns:" in text) == (inspect.signature(function).return_annotation != "None")

    if "ibm_" in text:
        server = request.getfixturevalue("ibm")
        if function.__name__ != "fetch":
            server.new_state = {"status": "Queued"}
    monkeypatch.chdir(tmp_path)
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    names = {name: getattr(grover_qiskit, name) for name in grover_qiskit.__all__}
    names |= {"hsp": hsp, function.__name__: function}
    example = doctest.DocTestParser().get_doctest(text, names, function.__name__, None, None)
    outcome = doctest.DocTestRunner().run(example)
    pyplot.close("all")
    assert (outcome.attempted > 0, outcome.failed) == (True, 0)


def test_no_module_hides_a_public_name():
    entries = {path.stem for path in (ROOT / "grover_qiskit").iterdir()}
    assert entries.isdisjoint(grover_qiskit.__all__)


def test_the_toy_strategy_in_the_manual_is_one_file_and_one_line(write, monkeypatch, grover):
    page = (ROOT / "docs" / "architecture.md").read_text()
    source = page.split("```py\n")[1].split("```")[0]
    monkeypatch.setattr(algorithms, "__path__", [*algorithms.__path__, str(write("new/once.py", source).parent)])
    monkeypatch.setitem(STRATEGIES, "once", Strategy("once:search_once"))
    assert '"once": Strategy("once:search_once"),' in page
    result = search(Problem.from_marked(["0110"]), strategy="once", seed=1)
    assert (result.iterations, result.ideal_probability) == (1, pytest.approx(121 / 256))
    assert grover("run", "--marked", "0110", "--strategy", "once", "--json").bits == ["0110"]
    del sys.modules["grover_qiskit.algorithms.once"]
