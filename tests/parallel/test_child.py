import os
import subprocess
import sys
from pathlib import Path

import pytest
from parallel.watching import all_gone, eventually, is_running, pids_in

import p2asp
from p2asp.parallel import child as children
from p2asp.parallel.child import Abandoned, Died, borrowed, stop_spares


def detaching(path, then):
    return (
        "import os, subprocess\n"
        "pid = subprocess.Popen(['sleep', '99'], start_new_session=True).pid\n"
        f"print(pid, os.getpid(), sep='\\n', file=open({str(path)!r}, 'w', 1))\n{then}"
    )


def own_pid(purpose):
    with borrowed(purpose) as child:
        return child.call(os.getpid, seconds=30)


def test_a_child_is_used_again_for_the_same_purpose_only():
    first = own_pid("a")
    assert own_pid("b") != first == own_pid("a")
    stop_spares()
    assert not is_running(first)


def test_an_idle_child_retires(monkeypatch):
    monkeypatch.setattr(children, "_SPARE_SECONDS", 0)
    pid = own_pid("idle")
    eventually(lambda: not is_running(pid))


def test_a_death_comes_with_the_last_words_however_much_came_before():
    code = "import os; os.write(2, b'noise\\n' * 10**6 + b'the \\x1b cause\\n'); os._exit(4)"
    with children.Child() as child, pytest.raises(Died) as death:
        child.call(exec, code, seconds=30)
    assert str(death.value) == "exit status 4: the \\x1b cause"
    assert len(death.value.errors) < 10**5


def test_a_child_finds_p2asp_off_the_path_and_survives_a_noisy_start(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('hello', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", [p for p in sys.path if not Path(p, "p2asp").is_dir()])
    with children.Child() as child:
        seen = child.call(eval, "__import__('sys').path, __import__('p2asp').__file__", seconds=30)
    assert seen == (sys.path, p2asp.__file__)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps track of detached processes")
class TestDetachedDescendants:
    def test_end_when_the_child_crashes(self, tmp_path):
        with pytest.raises(Died, match="exit status 7"), borrowed("crash") as child:
            child.call(exec, detaching(tmp_path / "pids", "os._exit(7)"), seconds=30)
        assert all_gone(pids_in(tmp_path / "pids"))

    def test_end_when_the_call_is_given_up(self, tmp_path):
        request = children.pack(exec, detaching(tmp_path / "pids", "sum(range(10**14))"))
        with pytest.raises(Abandoned), borrowed("hang") as child:
            child.exchange(request, lambda: len(pids_in(tmp_path / "pids")) == 2)
        assert all_gone(pids_in(tmp_path / "pids"))

    def test_end_when_the_parent_is_killed(self, tmp_path):
        code = detaching(tmp_path / "pids", "sum(range(10**14))")
        script = f"from p2asp.parallel.child import Child; Child().call(exec, {code!r}, seconds=99)"
        with subprocess.Popen([sys.executable, "-c", script]) as parent:
            eventually(lambda: len(pids_in(tmp_path / "pids")) == 2)
            parent.kill()
        eventually(lambda: all_gone(pids_in(tmp_path / "pids")))
