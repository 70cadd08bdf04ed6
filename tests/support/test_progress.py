import io
import sys

import pytest

from grover_qiskit import GroverWarning, Problem
from grover_qiskit.cli.terminal import say
from grover_qiskit.support import progress as module
from tests.helpers import wait_until


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def on_terminal(monkeypatch):
    def switch():  # pytest puts its own stream back between a fixture and its test
        monkeypatch.setattr(sys, "stderr", Terminal())
        return sys.stderr

    monkeypatch.setenv("TERM", "xterm")
    module._bars.cache_clear()
    yield switch
    module._bars.cache_clear()


def test_work_that_reports_nothing_is_shown_and_the_stream_stays(on_terminal, monkeypatch):
    monkeypatch.setattr(module, "PATIENCE_SECONDS", 0.01)
    screen = on_terminal()
    with module.progress("Outer [b]"), module.progress("Inner", 4):
        wait_until(lambda: "Outer [b]" in screen.getvalue() and "Inner" in screen.getvalue(), 10)
        assert sys.stderr is screen
        say("A note")
    assert "A note\n" in screen.getvalue()
    assert not module._bars().live.is_started


def test_quick_work_shows_nothing(on_terminal, monkeypatch):
    monkeypatch.setattr(module, "PATIENCE_SECONDS", 60)
    screen = on_terminal()
    with module.progress("Quick", 2) as advance:
        advance(2)
    assert screen.getvalue() == ""


def test_a_warning_from_inside_a_step_points_at_the_callers_line():
    with pytest.warns(GroverWarning, match="is XOR") as caught:
        Problem.from_expression("x^2 == 9", x=4)
    assert caught[0].filename == __file__
