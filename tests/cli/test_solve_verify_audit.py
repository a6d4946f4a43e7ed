import json
import os
import subprocess
import sys

import pytest
from oracle import greedy_trap, independent, needing, saved

from p2asp import Instance, Job

CONTRACT = Instance([Job("build", 2), Job("test", 3, ["build"], 1, attributes={"team": "qa"})])


def test_solve_prints_a_verdict_and_a_table(cli, tmp_path):
    run = cli("solve", saved(tmp_path, CONTRACT))
    lines = [" ".join(line.split()) for line in run.out.splitlines()]
    assert run.code == 0 and lines[0].startswith("optimal: Lmax -1")
    assert lines[-3:] == [
        "slot machine job release deadline forced deadline lateness",
        "0 1 build 0 2 2 -1",
        "1 1 test 1 3 3 -1",
    ]


def test_json_follows_the_contract_and_is_what_o_saves(cli, tmp_path):
    run = cli("solve", saved(tmp_path, CONTRACT), "--json", "-o", tmp_path / "r.json")
    expected = {
        **{"format": "p2asp-result/1", "status": "optimal", "proof": "certificate", "notes": []},
        **{"machines": 2, "lmax": -1, "lower_bound": -1, "makespan": 2},
        "schedule": [
            {"id": "build", "machine": 1, "start": 0},
            {"id": "test", "machine": 1, "start": 1},
        ],
    }
    assert json.loads(run.out).items() >= expected.items()
    assert (tmp_path / "r.json").read_text() == run.out


@pytest.mark.parametrize("rules", [[], ["--rules", "downtime", "--const", "down=1:2"]])
def test_the_same_input_gives_the_same_bytes(rules, cli_process, tmp_path):
    path = saved(tmp_path, needing("lemma"))
    runs = [
        cli_process("solve", path, "--json", *rules, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    assert runs[0].out == runs[1].out and json.loads(runs[0].out)["status"] == "optimal"


def test_verify_exit_codes(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("p2asp.asp.inquiry.USUAL_LEMMAS", 1)
    path, result = saved(tmp_path, independent(5)), tmp_path / "r.json"
    cli("solve", path, "-m", 3, "-o", result)
    run, text = cli("verify", path, result), result.read_text()
    assert run.code == 0 and "3 machines" in run.out and "own machine count is 2" in run.err
    assert cli("verify", path, result, "-m", 2).code == 1
    for old, new, code in (
        ('"lmax": 2', '"lmax": 1', 1),
        ("result/1", "result/9", 2),
        ("{", "", 2),
    ):
        result.write_text(text.replace(old, new))
        run = cli("verify", path, result)
        assert run.code == code and "r.json" in run.out + run.err
    cli("solve", saved(tmp_path, needing("solver")), "-o", result)
    run = cli("verify", path, result)
    assert run.code == 3 and "rests on the solver" in run.out


def test_solve_and_verify_import_no_solver(tmp_path):
    path, result = saved(tmp_path, CONTRACT), tmp_path / "r.json"
    for words in (["solve", path, "-o", result], ["verify", path, result]):
        command = [sys.executable, "-X", "importtime", "-m", "p2asp", *words]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        imported = {line.split("|")[-1].strip() for line in log.splitlines()}
        assert "p2asp.checker" in imported and not imported & {"clingo", "jinja2", "numpy"}


def test_audit_exit_codes(cli, tmp_path):
    path = saved(tmp_path, greedy_trap())
    run = cli("audit", path)
    assert run.code == 1 and run.out.startswith("suboptimal") and "A schedule with" in run.out
    assert cli("audit", path, "--time-limit", 0).code == 3
    for name in ("best.json", "best.csv"):
        cli("solve", path, "-o", tmp_path / name)
        assert cli("audit", path, "--schedule", tmp_path / name).code == 0
    (tmp_path / "none.csv").write_text("id,start\nnobody,0\n")
    run = cli("audit", path, "--schedule", tmp_path / "none.csv", "--json")
    assert (run.code, json.loads(run.out)["verdict"]) == (1, "invalid")


def test_no_schedule_exits_1_and_shows_the_conflict(cli, tmp_path):
    run = cli("solve", saved(tmp_path, independent(3, deadline=1)), "--rules", "hard-deadlines")
    assert run.code == 1 and run.out.startswith("infeasible") and '"j2" ends by 1' in run.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-m", "0"], "at least 1"),
        (["--time-limit", "nan"], "time limit"),
        (["--rules", "absent.lp"], "absent.lp"),
        (["--rules", "lag", "--const", "lag"], "NAME=VALUE"),
        (["-o", "nowhere/r.json"], "folder does not exist"),
        (["-o", "instance.json"], "would replace an input"),
    ],
)
def test_bad_usage_exits_2(words, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = cli("solve", saved(tmp_path, CONTRACT), *words)
    assert run.code == 2 and message in run.err


def test_names_cannot_steer_the_terminal(cli, tmp_path):
    path = saved(tmp_path, Instance([Job("a\x1b[2Jb")]))
    (tmp_path / "s.json").write_text('{"schedule": []}')
    for run in (cli("solve", path), cli("audit", path, "--schedule", tmp_path / "s.json")):
        assert "\x1b" not in run.out and "a\\x1b[2Jb" in run.out


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_the_bounds_live(tmp_path):
    (tmp_path / "slow.lp").write_text("n(0). n(X+1) :- n(X). :- n(-1).")
    words = [saved(tmp_path, independent(5)), "--rules", tmp_path / "slow.lp", "--time-limit", "2"]
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "p2asp", "solve", *words]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal)
    shown = os.read(screen, 65536).decode()
    os.close(screen)
    os.close(terminal)
    assert "lower bound 3, no schedule yet" in shown


def test_an_answer_that_the_checker_refuses_is_never_printed(cli, tmp_path, monkeypatch):
    def overclaim(progress, _):
        progress.offer_certificate(progress.certificate | {"bound": progress.upper})

    monkeypatch.setattr("p2asp.search.stages.try_quickly", overclaim)
    run = cli("solve", saved(tmp_path, greedy_trap()))
    assert (run.code, run.out) == (3, "") and "checker refused" in run.err
