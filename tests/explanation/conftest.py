import pytest
from display.plans import saved

from p2asp.explanation import what_ifs


@pytest.fixture
def solves(monkeypatch):
    """Records (instance, result) for every solve that an explanation makes."""
    made, solve_with = [], what_ifs.solve_with

    def recording(instance, *rest, **options):
        made.append((instance, solve_with(instance, *rest, **options)))
        return made[-1][1]

    monkeypatch.setattr(what_ifs, "solve_with", recording)
    return made


@pytest.fixture
def explain(cli, tmp_path):
    def run(instance, *words):
        return cli("explain", saved(instance, tmp_path), *words).out

    return run
