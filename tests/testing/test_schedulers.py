import json
import shlex
import sys

import pytest
from parallel.watching import all_gone, pids_in

from p2asp import InputError, Instance, Job
from p2asp.model.result import Booking
from p2asp.parallel.child import stop_spares
from p2asp.testing.answers import Answer
from p2asp.testing.schedulers import Command, Function, choose

PAIR = Instance([Job("a", 1), Job("b", 2, ["a"])])
GOOD = Answer([Booking("a", 0), Booking("b", 1)])
PRINT_GOOD = """echo '{"schedule": [{"id": "a", "start": 0}, {"id": "b", "start": 1}]}'"""


@pytest.fixture(autouse=True)
def no_spares():
    yield
    stop_spares()


def function(tmp_path, body, timeout=30):
    (tmp_path / "mine.py").write_text(f"import os, signal, sys\ndef run(instance):\n    {body}\n")
    return Function("mine:run", timeout, str(tmp_path))


@pytest.mark.parametrize(
    ("line", "kind", "message"),
    [
        ("echo oops >&2; exit 3", "crash", "exit status 3) stderr: oops"),
        (f"{PRINT_GOOD}; exit 1", "crash", "exit status 1"),
        ("exit 127", "crash", "exit status 127"),
        ("kill -KILL $$", "crash", "killed by SIGKILL"),
        ("true", "garbage", "it printed nothing"),
        ("echo hello", "garbage", "not valid JSON"),
        (r"printf '\377\376'", "garbage", "not valid JSON"),
        ("echo '{}'", "garbage", 'expected {"schedule"'),
        ("""echo '{"schedule": [{"id": "a"}]}'""", "garbage", 'needs "id" and "start"'),
        ("""echo '{"schedule": [{"id": "a", "start": NaN}]}'""", "garbage", "whole number"),
        ("yes", "garbage", "more than 4 MB"),
    ],
)
def test_a_command_that_fails(line, kind, message):
    failure = Command(line, 30).run(PAIR)
    assert failure.kind == kind
    assert message in " ".join([failure.summary, *failure.details])


@pytest.mark.parametrize("line", ["sleep 99", "yes >&2", "exec >&- 2>&-; sleep 99"])
def test_a_command_that_hangs_is_killed(line, tmp_path):
    command = Command(f"echo $$ > pids; sleep 99 & echo $! >> pids; {line}", 0.5, str(tmp_path))
    assert command.run(PAIR).kind == "hang"
    assert all_gone(pids_in(tmp_path / "pids"))


def test_what_a_command_leaves_running_is_killed(tmp_path):
    command = Command(f"sleep 99 & echo $! > pids; {PRINT_GOOD}", 30, str(tmp_path))
    assert command.run(PAIR) == GOOD
    assert all_gone(pids_in(tmp_path / "pids"))


@pytest.mark.parametrize(
    "output",
    [
        {"a": 0, "b": 1},
        {"schedule": {"a": 0, "b": 1}},
        [{"id": "a", "start": 0}, {"id": "b", "start": 1}],
    ],
)
def test_a_command_answers_as_a_function_can(output):
    assert Command(f"echo '{json.dumps(output)}'", 30).run(PAIR) == GOOD


def test_no_schedule_is_an_answer_only_under_hard_limits():
    command = Command("""echo '{"schedule": null}'""", 30)
    assert command.run(Instance([Job("a", 0, hard=True)])) == Answer([])
    assert command.run(PAIR).kind == "garbage"


def test_a_command_need_not_read_a_long_input():
    assert Command(PRINT_GOOD, 30).run(Instance([Job(n) for n in range(9000)])) == GOOD


def test_ids_reach_a_command_as_data(tmp_path):
    name = "$(touch x); `touch x` ё"
    Command("cat > seen", 30, str(tmp_path)).run(Instance([Job(name)]))
    assert [path.name for path in tmp_path.iterdir()] == ["seen"]
    assert json.loads((tmp_path / "seen").read_text())["jobs"][0]["id"] == name


def test_itmo_text(tmp_path):
    command = Command(r"cat > seen; printf '7 2\n1 -1\n-1 2\n'", 30, str(tmp_path), "itmo")
    assert command.run(PAIR) == Answer([Booking("a", 0, 1), Booking("b", 1, 2)], claimed_lmax=7)
    assert (tmp_path / "seen").read_text() == "2\n1 2\n0 1\n0 0\n"


def test_a_command_that_cannot_start_is_bad_usage(tmp_path):
    with pytest.raises(InputError, match="cannot start"):
        Command(shlex.quote(str(tmp_path / "absent")), 30).run(PAIR)


@pytest.mark.parametrize(
    ("body", "kind", "message"),
    [
        ("return 1 / 0", "crash", "line 3, in run"),
        ("sys.exit(0)", "crash", "SystemExit"),
        ("os._exit(0)", "crash", "exit status 0"),
        ("signal.raise_signal(signal.SIGKILL)", "crash", "SIGKILL"),
        ("yield input()", "crash", "EOFError"),
        ("return None", "garbage", "this is None"),
        ("return {'a': lambda: 0}", "garbage", "whole number"),
    ],
)
def test_a_function_that_fails(tmp_path, body, kind, message):
    failure = function(tmp_path, body).run(PAIR)
    assert failure.kind == kind
    assert message in " ".join([failure.summary, *failure.details])


def test_a_function_that_prints_for_ever(tmp_path):
    assert function(tmp_path, "while True: print('x' * 999)", 0.2).run(PAIR).kind == "hang"


def test_a_slow_import_is_no_hang_and_a_path_names_a_module(tmp_path):
    source = "import time; time.sleep(1.2)\nrun = lambda instance: print(1) or {'a': 0, 'b': 1}"
    (tmp_path / "slow.py").write_text(source)
    assert Function(f"{tmp_path}/slow.py:run", 1).run(PAIR) == GOOD
    assert "slow" not in sys.modules


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent:run", "No module named 'absent'"),
        ("mine:rum", 'has no "rum"; did you mean "run"'),
        ("mine:os", "a function of one Instance"),
        ("away/json.py:loads", "there is no file"),
    ],
)
def test_a_function_that_cannot_be_found(tmp_path, name, message):
    function(tmp_path, "pass")
    with pytest.raises(InputError, match=message):
        Function(name, 30, str(tmp_path)).run(PAIR)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gready", None, "json", 5), 'did you mean "greedy"'),
        (("edf", None, "itmo", 5), "is for a command"),
        ((None, " ", "json", 5), "empty"),
        ((None, "true", "xml", 5), "json or itmo"),
        ((None, "true", "json", float("nan")), "more than 0"),
    ],
)
def test_bad_choices(arguments, message):
    with pytest.raises(InputError, match=message):
        choose(*arguments)
