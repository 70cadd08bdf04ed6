"""Results as HTML: a fragment for notebooks, and a page that needs no other file."""

from __future__ import annotations

import base64
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import jinja2

from ...errors import InputError
from ...problems.problem import Problem
from ...problems.storage import load_problem
from ...support.progress import progress
from ..plots.benchmark import plot_benchmark, plot_options
from ..plots.break_even import plot_break_even
from ..plots.canvas import rendered
from ..plots.descent import plot_descent
from ..plots.device_map import device_of, plot_device
from ..plots.diagrams import iteration_picture
from ..plots.histogram import plot_counts
from ..plots.outcomes import plot_success
from ..plots.query_cost import plot_queries
from ..plots.readings import plot_readings
from ..plots.states import plot_rotation
from ..results.benchmark import BenchmarkResult
from ..results.family import MinimumResult
from ..results.inspection import Estimate
from ..results.search import SearchOptions, SearchResult
from ..results.subgroups import FourierRun
from ..text.estimate import pays
from ..text.summaries import summarise
from ..tracing import trace
from .repeat import benchmark_command, estimate_command, fourier_command, minimum_command, repeat_command

MAX_TRACED_BITS = 16
MAX_DRAWN_BITS = 16


class Picture(NamedTuple):
    title: str
    draw: Callable[..., object]  # takes ax=
    inches: tuple[float, float] = (6.4, 4.4)


@cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader(__package__ or "")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True).get_template(name)


def fragment(result: Any) -> str:
    return _template("summary.html").render(summary=summarise(result))


@progress("Drawing the report")
def page(result: SearchResult) -> str:
    summary = summarise(result)
    *lead, verdict = summary.lead
    problem = _textbook_problem(result)
    return _template("page.html").render(
        result=result,
        title=f"Grover search: {result.problem.get('description')}",
        verdict=verdict,
        is_good=result.verdict == "beats classical search",
        summary=replace(summary, lead=lead),
        pictures=list(map(_embedded, _pictures(result, problem))),
        circuit=_circuit(problem),
        command=repeat_command(result),
    )


def benchmark_page(result: BenchmarkResult) -> str:
    summary = summarise(result)
    pictures = [Picture("Success against size", partial(plot_benchmark, result), (8, 5))]
    if result.comparisons:
        pictures.append(Picture("What each option gained", partial(plot_options, result), (8, 2.6)))
    return _template("page.html").render(
        result=result,
        title="Grover benchmark",
        verdict=" ".join([f"{summary.headline}.", *summary.lead]),
        is_good=any(result.largest_better_than_classical.values()),
        is_wide=True,
        summary=replace(summary, headline="Measured, and predicted", lead=()),
        pictures=list(map(_embedded, pictures)),
        command=benchmark_command(result),
    )


def minimum_page(result: MinimumResult) -> str:
    summary = summarise(result)
    return _template("page.html").render(
        result=result,
        title=f"{'Maximum' if result.maximize else 'Minimum'} of {result.function}",
        verdict=summary.headline,
        is_good=summary.is_positive,
        summary=replace(summary, headline="The search"),
        pictures=[_embedded(Picture("The best value against queries", partial(plot_descent, result)))],
        command=minimum_command(result),
    )


def fourier_page(result: FourierRun) -> str:
    summary = summarise(result)
    return _template("page.html").render(
        result=result,
        title=summary.headline,
        verdict=" ".join(summary.lead) or "This run had no noise, so it needs no test of interference.",
        is_good=result.interference in (None, "shown"),
        summary=replace(summary, headline="The run", lead=()),
        pictures=[_embedded(Picture("What was measured", partial(plot_readings, result)))],
        command=fourier_command(result),
    )


def estimate_page(result: Estimate) -> str:
    picture = _embedded(Picture("Time against search size", partial(plot_break_even, result), (8, 4.4)))
    summary = summarise(result)
    return _template("page.html").render(
        result=result,
        title=f"What it would take: {result.problem.get('description')}",
        verdict=" ".join(summary.lead),
        is_good=result.fault_tolerant and pays(result.fault_tolerant),
        summary=replace(summary, lead=()),
        is_wide=True,
        leads_with_pictures=True,
        pictures=[picture],
        command=estimate_command(result),
    )


def _embedded(picture: Picture) -> tuple[str, str]:
    return picture.title, base64.b64encode(rendered(picture.draw, "png", picture.inches)).decode()


def _pictures(result: SearchResult, problem: Problem | None) -> Iterator[Picture]:
    yield Picture("What was measured", partial(plot_counts, result))
    if result.rungs:
        yield Picture("Success against iterations", partial(plot_success, result))
    number = result.estimated_solutions or result.num_solutions
    if number:
        yield Picture("Queries against size", partial(plot_queries, result.num_search_qubits, num_solutions=number))
    if device_of(result):
        yield Picture("Qubits used", partial(plot_device, result), (6.4, 5.6))
    if problem and problem.num_search_qubits <= MAX_TRACED_BITS and result.solutions:
        with suppress(InputError):
            yield Picture("The textbook rotation, without noise", partial(plot_rotation, trace(problem)))


def _textbook_problem(result: SearchResult) -> Problem | None:
    """Return the problem, if it was stored whole and searched by the textbook's steps."""
    if SearchOptions.from_json(result.options).has_textbook_steps and not {"sha256", "counts"} & set(result.problem):
        with suppress(InputError, TypeError):  # the other figures need no more than the result itself
            return load_problem(result.problem)
    return None


def _circuit(problem: Problem | None) -> str | None:
    if problem is None or problem.num_search_qubits > MAX_DRAWN_BITS:
        return None
    return base64.b64encode(iteration_picture(problem)).decode()
