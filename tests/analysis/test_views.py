import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest
from matplotlib.figure import Figure
from qiskit.quantum_info import Statevector

from grover_qiskit import InputError, Problem, SearchResult, search, sweep, theory, trace
from grover_qiskit.analysis import plots
from grover_qiskit.analysis.statistics.mitigation import mitigated_success
from grover_qiskit.circuits import grover_circuit
from grover_qiskit.circuits.pictured import one_iteration
from tests.helpers import FIXTURES

EXAMPLE = Problem.from_marked(["011"])


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.add_subplot()
    figure.draw_without_rendering()


def test_a_trace_is_the_whole_circuits_state():
    problem = Problem.from_expression("(a | b) & (c ^ d) & ~(a & c)")
    traced = trace(problem, 4)
    for k in range(5):
        assert np.allclose(traced.amplitudes(2 * k), Statevector(grover_circuit(problem, k, measure=False)).data[:16])


def test_counts_show_shares_and_guessing(ax):
    result = search(EXAMPLE, seed=1)
    assert plots.plot_counts(result, ax=ax) is ax
    assert {round(bar.get_x() + 0.4): bar.get_height() * 1024 for bar in ax.patches} == {
        int(b, 2): n for b, n in result.counts.items()
    }
    assert list(ax.lines[-1].get_ydata()) == [1 / 8] * 2


def test_counts_stay_few_at_20_bits(ax):
    plots.plot_counts(search(Problem.from_marked([7], qubits=20), iterations=300, seed=1), ax=ax)
    assert len(ax.patches) <= 16
    assert sum(bar.get_height() for bar in ax.patches) == pytest.approx(1)


def test_amplitudes_after_the_first_flip(ax):
    plots.plot_amplitudes(trace(EXAMPLE), 1, ax=ax)
    assert [bar.get_height() for bar in ax.patches] == pytest.approx([(-1 if x == 3 else 1) / 8**0.5 for x in range(8)])
    assert ax.lines[-1].get_ydata()[0] == pytest.approx(0.265, abs=5e-4)


def test_the_rotation(ax):
    plots.plot_rotation(trace(EXAMPLE), ax=ax)
    angles = [np.arctan2(text.xy[1], text.xy[0]) for text in ax.texts if hasattr(text, "xy")]
    assert angles == pytest.approx(np.arcsin(8**-0.5) * np.array([1, 3, 5]))


def test_a_sweep_is_averaged_over_its_strings(ax):
    result = sweep(qubits=2, iterations=range(3), seed=1)
    measured = result.plot(ax).containers[0].lines[0].get_ydata()
    assert list(measured) == pytest.approx(
        [np.mean([p.success for p in result.points if p.iterations == k]) for k in range(3)]
    )


def test_a_refuted_count_is_drawn_as_an_estimate(ax):
    result = search(Problem.from_expression("x == 1", x=10), num_solutions=100, seed=1)
    assert "solutions estimated" in plots.plot_success(result, ax=ax).lines[0].get_label()


def test_the_guessing_line_leaves_the_padding_out(ax):
    plots.plot_counts(search(Problem.from_expression("x == 2", x=range(5)), seed=1), ax=ax)
    assert ax.lines[-1].get_ydata()[0] == pytest.approx(1 / 5)


def test_print_shows_the_summary():
    lines = str(search(EXAMPLE, seed=1)).splitlines()
    assert lines[:3] == ["Found 1 solution", "", "bits  values  seen"]
    assert lines[-1] == "Better than a classical search with as many queries."


def test_print_spells_out_control_characters(write):
    table = write("t.csv", "name,n\na\x1b[31m,1\nb,2\nc,3\nd,4\n")
    assert "a\\x1b[31m" in str(search(Problem.from_table(table, "n == 1"), seed=1))


def test_a_win_with_known_answers_says_so():
    result = search(Problem.from_expression("x * x == 9", x=4), synthesis="enumerated", seed=1)
    assert "as many queries, but with an oracle that was built from the answers." in str(result)


def test_the_device_map_names_the_qubits_used(ax):
    result = search(EXAMPLE, backend="fake_kingston", seed=1)
    labels = plots.plot_device(result, ax=ax).texts
    assert [int(label.get_text()) for label in labels if label.get_color() == "white"] == list(result.device_qubits)
    assert len(result.device_qubits) < len(labels) < 20  # their neighbours, and not the whole device
    assert min(label.get_size() for label in labels) >= 9


def test_mitigation_undoes_a_known_readout_error():
    counts = {"01": 720, "00": 80, "11": 180, "10": 20}  # 01, with qubit 0 misread 10% and qubit 1 20% of the time
    assert mitigated_success(counts, ["00"], [(0.1, 0.1), (0.2, 0.2)]) == pytest.approx(0)
    assert mitigated_success(
        {**counts, "01": 1440, "00": 160, "11": 360, "10": 40}, ["01"], [(0.1, 0.1), (0.2, 0.2)]
    ) == pytest.approx(1)


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.names, self.links = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.names.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]


def test_a_report_is_self_contained_and_escaped(write, tmp_path):
    nasty = "<script>$\\oops{$</script>"
    problem = Problem.from_table(write("<b>.csv", f"<i>,v\n{nasty},1\nx,2\ny,3\nz,4\n"), f"`<i>` == {nasty!r}")
    result = search(problem, seed=1)
    result.report(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    for html in (page, result._repr_html_()):
        assert not {"script", "i", "b"} & set(Tags(html).names)
        assert "&lt;script&gt;" in html
    assert "script" not in Tags(problem._repr_html_()).names
    assert len(Tags(page).links) >= 4
    assert all(link.startswith("data:image/png") for link in Tags(page).links)
    assert re.search(r"grover run --table .* --seed 1", page)


def test_result_format_1_opens_whole():
    stored = json.loads((FIXTURES / "result-1.json").read_text())
    assert SearchResult.load(FIXTURES / "result-1.json").to_dict().items() >= stored.items()


@pytest.mark.parametrize(
    ("content", "words"),
    [("{", "not JSON"), ("[]", "not a saved"), ('{"schema": 9}', "newer"), ('{"schema": 1}', "required")],
)
def test_other_files_are_not_results(write, content, words):
    with pytest.raises(InputError, match=words):
        SearchResult.load(write("r.json", content))


def test_the_histogram_names_the_variables():
    ax = search(Problem.from_expression("x * y == 21 and x < y", x=3, y=3), seed=1).plot()
    assert ax.get_xticklabels()[0].get_text() == "x=3 y=7"


@pytest.mark.parametrize("problem", [Problem.from_marked(["011"]), Problem.from_expression("(a | b) & ~c & (a ^ b)")])
def test_the_pictured_iteration_is_a_real_one(problem):
    circuit = one_iteration(problem).remove_final_measurements(inplace=False)
    chances = Statevector(circuit).probabilities(range(3))
    solutions = [index for index in range(8) if problem.is_solution(index)]
    assert chances[solutions].sum() == pytest.approx(theory.success_probability(len(solutions) / 8, 1))


def test_a_summary_leads_with_the_success_and_writes_probabilities_one_way():
    result = search(Problem.from_marked(["01101"]), backend="fake_kingston", mitigate=True, seed=1)
    _, _, lead, *groups, _ = str(result).split("\n\n")
    assert lead.startswith(f"Success: {result.success_probability:.3f} per shot")
    assert lead.endswith("Better than a classical search with as many queries.")
    assert [group.splitlines()[0] for group in groups] == [
        "Success without a quantum computer",
        "Predicted success",
        "Noise in this run",
        "What ran",
    ]
    assert "%" not in str(result).replace("95% interval", "")
