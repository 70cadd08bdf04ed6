import json
from dataclasses import dataclass

import pytest

from grover_qiskit.cli import main
from tests.isolation import ibm_urls
from tests.stand_in import KEY, StandIn


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def bits(self):
        return sorted(solution["bits"] for solution in self.json["solutions"])


@pytest.fixture
def grover(capfd, monkeypatch, tmp_path):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GROVER_DEBUG", "1")

    def run(*arguments):
        capfd.readouterr()
        outcome = Outcome(main([str(argument) for argument in arguments]), *capfd.readouterr())
        assert KEY not in outcome.out + outcome.err
        assert "Traceback" not in outcome.err
        return outcome

    return run


@pytest.fixture
def hasty(monkeypatch):
    """Anneal only briefly. A poor design must be as exact as a good one, and it has more unusual gates."""
    from grover_qiskit.devices.lattice import halving as tournament

    monkeypatch.setattr(tournament, "ROUNDS", [tournament.Round(3, 60, (4.0, 2.0))])
    monkeypatch.setattr("grover_qiskit.logic.rewriting.resynthesis.REGROWTHS", 30)


@pytest.fixture
def write(tmp_path):
    def to_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to_file


@pytest.fixture
def ibm(monkeypatch, tmp_path):
    """A stand-in for IBM's service, with the unmodified client pointed at it."""
    monkeypatch.chdir(tmp_path)
    with StandIn() as server:
        settings = {"QISKIT_IBM_TOKEN": KEY, "GROVER_HOME": str(tmp_path / "home"), "GROVER_TIMEOUT": "4"}
        for name, value in (ibm_urls(server.url) | settings).items():
            monkeypatch.setenv(name, value)
        yield server
    assert not server.crashes
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and KEY.encode() in path.read_bytes()]
