"""Against a real Dask cluster on loopback, whose workers run in a folder of their own."""

import contextlib
import json
import logging
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from parallel.watching import all_gone, eventually, pids_in, sleeper

import p2asp
from p2asp.messages.errors import Undecided
from p2asp.parallel.executor import Serial, open_executor
from p2asp.runtime.limits import Clock
from p2asp.testing.families import Series
from p2asp.testing.hunt import Hunt
from p2asp.testing.schedulers import BuiltIn, Function

distributed = pytest.importorskip("distributed")
from p2asp.parallel import cluster as clusters  # noqa: E402

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class DaskCluster:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        self.scheduler = self._start("scheduler", "--port", "0")
        self.address = eventually(self._address)

    def _start(self, role, *options):
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", "scheduler.json"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen([*command, *LOOPBACK, *options], cwd=self.folder, **quiet)

    def _address(self):
        with contextlib.suppress(OSError, ValueError):
            return json.loads((self.folder / "scheduler.json").read_text())["address"]

    def scale(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            self.workers.append(self._start("worker", "--no-nanny", "--nthreads", "1"))
        with distributed.Client(self.address) as client:
            client.wait_for_workers(count, timeout=60)

    def kill_a_worker(self):
        self.workers[0].kill()
        self.workers[0].wait()

    def close(self):
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with contextlib.closing(DaskCluster(tmp_path_factory.mktemp("cluster"))) as started:
        yield started


@pytest.fixture
def cluster(running):
    running.scale(2)
    return running


def test_commands_print_what_they_print_serially(cluster, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("generate", "-m", 3, "--count", 5, "-o", "in")
    (tmp_path / "in" / "bad.json").write_text("{")
    (tmp_path / "apart.lp").write_text(':- start("j1",T), start("j2",T).')
    for words in [
        ["batch", "in", "--json"],
        ["sweep", "in/seed0-0005-tight.json", "-m", "2..4", "--rules", "apart.lp", "--json"],
        ["hunt", "--scheduler", "edf"],
    ]:
        serial, spread = cli(*words, "--jobs", 1), cli(*words, "--cluster", cluster.address)
        assert serial.out
        assert (spread.code, spread.out) == (serial.code, serial.out)


def test_a_scheduler_that_only_the_client_has(cluster, tmp_path):
    package = tmp_path / "ours"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "slots.py").write_text("def slot(job):\n    return 0")
    (package / "plan.py").write_text(
        "from .slots import slot\ndef run(instance):\n"
        "    return {job.id: slot(job) for job in instance.jobs}"
    )
    scheduler = Function("ours.plan:run", 30, str(tmp_path)).portable()
    package.rename(tmp_path / "gone")
    with open_executor(None, cluster.address) as executor:
        hunt = Hunt(scheduler, executor)
        hunt.search(Series(), 8, 50, Clock(None))
    assert hunt.smallest.failure.kind == "invalid"


def test_a_worker_is_not_taken_for_the_scheduler(cluster):
    with distributed.Client(cluster.address) as client:
        worker = next(iter(client.nthreads()))
    with pytest.raises(p2asp.InputError, match="not a Dask scheduler"), open_executor(None, worker):
        pass


def test_a_cancelled_task_stops_on_its_worker(cluster, tmp_path):
    with open_executor(None, cluster.address) as executor:
        results = executor.completed(exec, [sleeper(tmp_path / "pids"), "pass"])
        assert next(results) == (1, None)
        pids = eventually(lambda: pids_in(tmp_path / "pids"))
        results.close()
        eventually(lambda: all_gone(pids))


def test_tasks_move_on_when_their_worker_is_killed(cluster, tmp_path):
    pids, go = tmp_path / "pids", tmp_path / "go"
    held = (
        f"import os, time; print(os.getpid(), file=open({str(pids)!r}, 'a', 1))\n"
        f"while not os.path.exists({str(go)!r}): time.sleep(0.02)"
    )
    tasks = [f"exec({held!r}) or {number}" for number in range(6)]
    with open_executor(None, cluster.address) as executor, ThreadPoolExecutor() as threads:
        values = threads.submit(list, executor.in_order(eval, tasks))
        try:
            eventually(lambda: len(pids_in(pids)) == 2)
            cluster.kill_a_worker()
            eventually(lambda: any(all_gone([pid]) for pid in pids_in(pids)))
        finally:
            go.touch()
        assert values.result(60) == list(range(6))
    assert len(pids_in(pids)) == 7


def test_a_hunt_that_loses_a_worker_finds_the_same_case(cluster):
    def hunted(executor, on_progress):
        hunt = Hunt(BuiltIn("greedy"), executor, on_progress=on_progress)
        hunt.search(Series(machines=3), 24, 1000, Clock(None))
        hunt.shrink()
        return hunt.tried, hunt.smallest

    with open_executor(None, cluster.address) as executor:
        spread = hunted(executor, lambda hunt: hunt.tried > 5 and cluster.kill_a_worker())
    assert cluster.workers[0].poll() is not None
    assert spread == hunted(Serial(), lambda hunt: None)


def test_a_cluster_with_no_workers_and_then_no_scheduler(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 3)
    with (
        contextlib.closing(DaskCluster(tmp_path)) as empty,
        open_executor(None, empty.address) as executor,
    ):
        with monkeypatch.context() as patch:
            patch.setattr(clusters, "WORKERLESS_SECONDS", 0.5)
            with pytest.raises(Undecided, match="has had no worker"):
                list(executor.in_order(abs, [1]))
        empty.close()
        with pytest.raises(Undecided, match=r"connection .* was lost"):
            list(executor.in_order(abs, [1]))
    assert "Traceback" not in caplog.text


def test_another_version_on_the_cluster_is_refused(running, monkeypatch):
    monkeypatch.setattr(clusters, "__version__", "0.0.0")
    with pytest.raises(p2asp.InputError, match="the scheduler has p2asp"):
        p2asp.sweep(p2asp.Instance([]), cluster=running.address)


def test_another_dask_on_the_cluster_is_named(cluster, monkeypatch):
    with open_executor(None, cluster.address) as executor:
        monkeypatch.setitem(clusters._DASK, "distributed", "2020.1")
        executor._known.clear()  # As if the workers had only now joined.
        with pytest.raises(p2asp.InputError, match=r"worker tcp:\S+ has distributed .* has 2020"):
            executor.check()
    with pytest.raises(p2asp.InputError, match=r"scheduler has distributed .* has 2020"):
        p2asp.sweep(p2asp.Instance([]), cluster=cluster.address)


def test_workers_that_lack_an_extra_are_named_before_any_work(cluster, cli, tmp_path):
    (tmp_path / "a.csv").write_text("id\na")
    (tmp_path / "graph.txt").write_text("digraph { a -> b }")
    with distributed.Client(cluster.address) as client:
        worker = next(iter(client.nthreads()))
        client.run(exec, "import sys; sys.modules['pygraphviz'] = None", {}, workers=[worker])
        run = cli("batch", tmp_path, "--cluster", cluster.address)
        assert cli("batch", tmp_path / "a.csv", "--cluster", cluster.address).code == 0
        client.run(exec, "import sys; del sys.modules['pygraphviz']", {}, workers=[worker])
    assert (run.code, run.out) == (2, "")
    assert f'missing on 1 worker: "{worker}"' in run.err and "p2asp[dot]" in run.err


@pytest.mark.parametrize("accepts", [False, True])
def test_an_unreachable_cluster_is_a_clear_error(cli, monkeypatch, accepts):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if accepts:
            silent.listen()
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        run = cli("hunt", "--scheduler", "edf", "--cluster", address)
    assert run.code == 2
    assert run.err.startswith(f"p2asp: error: cannot connect to the cluster at {address}")


@pytest.mark.parametrize("address", ["", "no scheme://", "tcp://", "tcp://127.0.0.1:99999", 8786])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(p2asp.InputError, match="address looks like"):
        p2asp.sweep(p2asp.Instance([]), cluster=address)


def test_without_dask_the_extra_is_named(cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "p2asp.parallel.cluster")
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cli("hunt", "--scheduler", "edf", "--cluster", "")
    assert (run.code, ".[cluster]" in run.err) == (2, True)
