"""The descent of minimum finding, and the random sampling that is shown beside it."""

import html
import shlex

import numpy as np
import pytest

from grover_qiskit import Function, minimum
from tests.helpers import ROOT


@pytest.mark.parametrize("maximize", [False, True])
def test_the_sampling_figures_are_those_of_real_random_runs(maximize):
    function = Function.from_expression("0.5 * ((x * 389) % 1009)", where="x % 3 != 0", x=10)
    result = minimum(function, maximize=maximize, seed=1)
    sign = -1 if maximize else 1
    x = np.arange(1024)
    values = np.where(x % 3, sign * 0.5 * (x * 389 % 1009), np.inf)
    rng = np.random.default_rng(1)
    runs = np.minimum.accumulate([rng.permutation(values) for _ in range(2000)], axis=1)
    assert result.sampling[-1].queries == result.oracle_queries + result.checks
    for point in result.sampling[2:]:
        best = runs[:, min(point.queries, 1024) - 1]
        for share, figure in ((0.5, point.median), (0.1, point.lucky), (0.9, point.unlucky)):
            figure = np.inf if figure is None else sign * figure
            assert (best < figure).mean() - 0.06 <= share <= (best <= figure).mean() + 0.06


def test_each_step_has_the_queries_spent_until_then():
    result = minimum(Function.from_expression("(x * 389) % 1009", x=10), seed=2)
    assert len(result.history_queries) == len(result.history) > 2
    assert result.history_queries[0] == 1
    assert list(result.history_queries) == sorted(set(result.history_queries))
    assert result.history_queries[-1] < result.oracle_queries + result.checks
    steps = result.plot().lines[0]
    assert (steps.get_xdata()[-1], steps.get_ydata()[-1]) == (result.oracle_queries + result.checks, result.value)


@pytest.mark.parametrize(
    "flags",
    [
        ["--model", ROOT / "configs" / "data" / "knapsack.lp"],
        ["--max-cut", ROOT / "configs" / "data" / "rivals.csv"],
        ["--expr", "q[0] - q[1]", "--var", "q[2]:0..2", "--where", "q[0] < q[1]", "--maximize"],
        ["--expr", "x", "--var", "x:2", "--where", "x > 7"],
    ],
)
def test_the_reports_command_repeats_the_run(grover, tmp_path, flags):
    first = grover("minimum", *flags, "--report", "r.html", "--plot", "p.png", "--json").json
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    command = html.unescape((tmp_path / "r.html").read_text().split("<pre>")[1].split("</pre>")[0])
    assert grover(*shlex.split(command)[1:], "--json").json == first
