import contextlib
import itertools
import os

import psutil
import pytest
from parallel.watching import all_gone, eventually, pids_in, sleeper

from p2asp import InputError
from p2asp.parallel.executor import Lost, open_executor
from p2asp.parallel.pool import ATTEMPTS


@pytest.fixture(params=[1, 2], ids=["serial", "local"])
def executor(request):
    with open_executor(request.param) as opened:
        yield opened


@pytest.fixture
def local():
    with open_executor(2) as opened:
        yield opened


def test_values_keep_the_order_of_their_tasks(executor):
    tasks = ["__import__('time').sleep(0.3) or 0", "1", "2", "3"]
    assert list(executor.in_order(eval, tasks)) == [0, 1, 2, 3]


def test_tasks_are_drawn_only_as_needed(executor):
    endless = itertools.count()
    with contextlib.closing(executor.completed(abs, endless)) as results:
        assert all(position == value for position, value in itertools.islice(results, 10))
    assert next(endless) <= 10 + executor.width


def test_an_exception_reaches_the_caller(executor):
    with pytest.raises(ValueError, match="invalid literal"):
        list(executor.in_order(int, ["1", "x"]))


def test_local_tasks_run_elsewhere_and_may_print(local):
    (pid,) = local.in_order(eval, ["print('x' * 10**6) or __import__('os').getpid()"])
    assert pid != os.getpid()


def test_a_task_whose_process_dies_once_is_tried_again(local, tmp_path):
    flag = str(tmp_path / "flag")
    once = f"import os\nif not os.path.exists({flag!r}): os.mkdir({flag!r}); os._exit(1)"
    assert list(local.in_order(exec, [once])) == [None]
    assert (tmp_path / "flag").exists()


def test_a_task_that_always_dies_is_lost_alone(local):
    tasks = ["1", "__import__('signal').raise_signal(9)", "3"]
    first, lost, third = local.in_order(eval, tasks)
    assert (first, third) == (1, 3)
    assert isinstance(lost, Lost)
    assert str(lost) == f"its process died {ATTEMPTS} times (killed by SIGKILL)"


def test_closing_the_results_stops_the_running_tasks(local, tmp_path):
    results = local.completed(exec, [sleeper(tmp_path / "pids"), "pass"])
    assert next(results) == (1, None)
    pids = eventually(lambda: pids_in(tmp_path / "pids"))
    results.close()
    eventually(lambda: all_gone(pids))


def test_no_process_outlives_the_executor():
    before = set(psutil.Process().children(recursive=True))
    with open_executor(2) as executor:
        assert list(executor.in_order(abs, [-1, -2, -3])) == [1, 2, 3]
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize("jobs", [0, -1, 1.5, "2", True])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="at least 1"), open_executor(jobs):
        pass
