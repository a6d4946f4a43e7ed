import json
import runpy
import shlex
import shutil
import subprocess
import sys
import types

import pytest

from p2asp import InputError
from p2asp.testing.cases import read_case


@pytest.fixture
def project(root, tmp_path):
    return shutil.copytree(root / "examples/scheduler", tmp_path / "project")


@pytest.fixture
def case(project):
    return json.loads((project / "cases/descendants.json").read_text())


def run_pytest(folder, *words):
    command = [sys.executable, "-m", "pytest", "-q", "-rA", "--color=no", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def outcomes(done):
    lines = (line.split() for line in done.stdout.splitlines())
    return {words[1]: words[0] for words in lines if words[:1] in (["PASSED"], ["FAILED"])}


def test_the_example_project_is_green(project):
    done = run_pytest(project)
    assert done.returncode == 0, done.stdout
    assert outcomes(done)["cases/descendants.json::scheduler:schedule"] == "PASSED"
    assert len(outcomes(done)) == 3
    assert "Warning" not in done.stdout


def test_a_flawed_command_fails_from_any_folder(project):
    command = f"p2asp_command={shlex.quote(sys.executable)} scheduler.py --flawed"
    done = run_pytest(project / "cases", "-o", "p2asp_scheduler=", "-o", command)
    assert outcomes(done) == {"descendants.json::command": "FAILED"}
    assert "suboptimal: the schedule has Lmax 1" in done.stdout


def test_several_schedulers_and_commands(project):
    python = shlex.quote(sys.executable)
    (project / "my code").mkdir()
    shutil.copy(project / "scheduler.py", project / "my code/other.py")
    (project / "pytest.ini").write_text(
        "[pytest]\np2asp_scheduler =\n  scheduler:flawed, greedy\n  my code/other.py:schedule\n"
        f"p2asp_commands =\n  {python} scheduler.py\n  {python} scheduler.py --flawed\n"
    )
    lines = run_pytest(project, "cases").stdout.replace("cases/descendants.json::", "").splitlines()
    assert [line.split(" - ")[0] for line in lines if line.startswith(("PASSED", "FAILED"))] == [
        "PASSED greedy",
        "PASSED my code/other.py:schedule",
        "PASSED command1",
        "FAILED scheduler:flawed",
        "FAILED command2",
    ]


def test_settings_in_pyproject(project):
    (project / "pytest.ini").unlink()
    table = "tool.pytest" if pytest.version_tuple >= (9,) else "tool.pytest.ini_options"
    settings = f'[{table}]\np2asp_command = "sleep 99"\np2asp_timeout = 0.2'
    (project / "pyproject.toml").write_text(settings)
    assert "hang: it gave no answer within 0.2 s" in run_pytest(project, "cases").stdout


def test_only_cases_are_collected_and_none_is_dropped(case, tmp_path):
    folder = tmp_path / "bare"
    folder.mkdir()
    files = {
        "good.json": json.dumps(case, sort_keys=True, indent=2),
        "long.json": json.dumps({"notes": ["x" * 100_000]} | case),
        "named.txt": json.dumps(case),
        "edited.json": json.dumps(case | {"expected": case["expected"] | {"lmax": 5}}),
        "damaged.json": json.dumps(case)[:-1],
        "instance.json": json.dumps({"jobs": case["jobs"]}),
        "theirs.json": json.dumps({"jobs": [], "expected": {"lmax": 1}}),
        "nested.json": json.dumps([case]),
        "broken.json": "{",
    }
    for name, text in files.items():
        (folder / name).write_text(text)
    done = run_pytest(folder)
    assert outcomes(done) == {
        "good.json::p2asp": "PASSED",
        "long.json::p2asp": "PASSED",
        "edited.json::p2asp": "FAILED",
        "damaged.json::p2asp": "FAILED",
    }
    assert "Warning: 2 saved cases tested only p2asp itself" in done.stdout
    assert "expects Lmax 5, but p2asp proves the optimum 0" in done.stdout
    assert outcomes(run_pytest(folder, "named.txt")) == {"named.txt::p2asp": "PASSED"}


def test_a_run_without_cases_imports_nothing_heavy(tmp_path):
    (tmp_path / "data.json").write_text("{}")
    (tmp_path / "test_it.py").write_text(
        "import sys\ndef test_modules():\n"
        "    ours = {n for n in sys.modules if n.startswith(('p2asp', 'networkx', 'clingo'))}\n"
        "    assert ours == {'p2asp', 'p2asp.version', 'p2asp.pytest_plugin'}"
    )
    assert outcomes(run_pytest(tmp_path)) == {"test_it.py::test_modules": "PASSED"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "p2asp-case/2"}, "this version reads p2asp-case/1"),
        ({"lmax": "0"}, '"lmax" of "expected" must be a whole number'),
        ({"gap": -1}, "0 or more"),
        ({"gapp": 1}, 'not "gapp"'),
    ],
)
def test_a_bad_case_names_its_fault(case, tmp_path, change, message):
    path = tmp_path / "bad.json"
    path.write_text(json.dumps(case | {"expected": case["expected"] | change}))
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        read_case(path)


def test_the_plugin_has_no_hooks_under_pytest_6(root, monkeypatch):
    monkeypatch.setitem(sys.modules, "pytest", types.ModuleType("pytest"))
    names = runpy.run_path(str(root / "p2asp/pytest_plugin.py"))
    assert not [name for name in names if name.startswith("pytest_")]
