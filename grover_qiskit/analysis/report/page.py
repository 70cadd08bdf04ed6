"""Results as HTML: a fragment for notebooks, and a page that needs no other file."""

from __future__ import annotations

import base64
import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import jinja2

from ...circuits import grover_circuit
from ...errors import InputError
from ...problems.problem import load_problem
from ..results.search_result import SearchResult
from ..text.summaries import summarise
from .repeat import repeat_command

Picture = tuple[str, Callable[[Any], object], tuple[float, float]]

MAX_TRACED_BITS = 16
MAX_DRAWN_WIDTH = 24


@cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader(__package__ or "")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True).get_template(name)


def fragment(result: Any) -> str:
    return _template("summary.html").render(summary=summarise(result))


def _pictures(result: SearchResult) -> Iterator[Picture]:
    from .. import plots
    from ..plots.device_map import device_of
    from ..tracing import trace

    wide, number = (6.4, 4.4), result.estimated_solutions or result.num_solutions
    yield "What was measured", lambda ax: plots.plot_counts(result, ax=ax), wide
    yield "Success against iterations", lambda ax: plots.plot_success(result, ax=ax), wide
    if number:
        bits = result.num_search_qubits
        yield "Queries against size", lambda ax: plots.plot_queries(bits, num_solutions=number, ax=ax), wide
    if device_of(result):
        yield "Qubits used", lambda ax: plots.plot_device(result, ax=ax), (6.4, 5.6)
    if "sha256" in result.problem or {"preparation", "phases"} & set(result.options):
        return
    with contextlib.suppress(InputError, TypeError):  # the figures above need no more than the result itself
        problem = load_problem(result.problem)
        if problem.num_search_qubits <= MAX_TRACED_BITS and result.solutions:
            traced = trace(problem)
            yield "The textbook rotation, without noise", lambda ax: plots.plot_rotation(traced, ax=ax), wide
        if result.circuit.qubits <= MAX_DRAWN_WIDTH:
            circuit = grover_circuit(problem, min(max(result.iterations, 1), 2))
            title = "The textbook circuit" + ", cut to two iterations" * (result.iterations > 2)
            yield title, lambda ax: plots.plot_circuit(circuit, ax=ax), wide


def page(result: SearchResult) -> str:
    from ..plots.canvas import rendered

    pictures = [
        (title, base64.b64encode(rendered(draw, "png", size)).decode()) for title, draw, size in _pictures(result)
    ]
    summary = summarise(result)
    verdict, *notes = summary.notes
    return _template("page.html").render(
        result=result,
        verdict=verdict,
        summary=replace(summary, notes=notes),
        pictures=pictures,
        command=repeat_command(result),
    )
