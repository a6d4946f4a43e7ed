"""Runs tasks on a Dask cluster. Dask itself moves a task on when its worker dies."""

import asyncio
import contextlib
import logging
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor
from importlib.util import find_spec
from typing import Any

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import printable, quoted
from p2asp.parallel.pool import Pool, lost, run_in_child
from p2asp.version import __version__

try:
    import dask
    import distributed
    from distributed.comm.addressing import get_address_host_port
    from distributed.versions import get_versions
except ImportError:
    raise InputError(
        'a cluster needs Dask: run pip install ".[cluster]" in a clone of p2asp'
    ) from None

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 60.0
_TASKS_PER_THREAD = 2  # One runs while the next travels.
_INSTALL = f"the scheduler and every worker need p2asp {__version__}"
_DASK = {name: get_versions()["packages"][name] for name in ("dask", "distributed")}


class Cluster(Pool):
    def __init__(self, address: str) -> None:
        super().__init__(_TASKS_PER_THREAD)
        _check_address(address)
        self._name = f"the cluster at {printable(address)}"
        self._last_seen = time.monotonic()
        self._known: set[str] = set()
        self._cleanup = contextlib.ExitStack()
        # Dask logs, with tracebacks, the same faults that we report in one line.
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            self._cleanup.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            self._connect(address)
        except BaseException:
            self._cleanup.close()
            raise

    def _connect(self, address: str) -> None:
        try:
            with ThreadPoolExecutor(1) as thread:  # A notebook's own thread already runs a loop.
                thread.submit(asyncio.run, _require_scheduler(address)).result()
            self._client: Any = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:
            raise InputError(f"cannot connect to {self._name}: {error}") from None
        self._cleanup.callback(self._client.close)
        self.check()
        try:
            versions = {"the scheduler": self._client.run_on_scheduler(_installed_version)}
            versions |= self._client.run(_installed_version, on_error="return")
        except Exception as error:
            raise InputError(f"{self._name} cannot run p2asp ({error}): {_INSTALL}") from None
        for place, version in versions.items():
            if isinstance(version, OSError):  # That worker has just gone.
                continue
            if isinstance(version, Exception):
                cause = f"cannot run p2asp ({version})"
                raise InputError(f"in {self._name}, {place} {cause}: {_INSTALL}")
            if version != __version__:
                raise InputError(f"in {self._name}, {place} has p2asp {version}: {_INSTALL}")

    def check(self) -> None:
        try:
            workers = self._client.nthreads()
        except Exception:
            raise Undecided(f"the connection to {self._name} was lost") from None
        if not self._known.issuperset(workers):
            self._check_newcomers()
            self._known.update(workers)
        if threads := sum(workers.values()):
            self.width, self._last_seen = _TASKS_PER_THREAD * threads, time.monotonic()
        elif time.monotonic() - self._last_seen > WORKERLESS_SECONDS:
            raise Undecided(f"{self._name} has had no worker for {WORKERLESS_SECONDS:g} s")

    def _check_newcomers(self) -> None:
        try:
            versions = self._client.get_versions()["workers"]
        except Exception:
            raise Undecided(f"the connection to {self._name} was lost") from None
        for worker, found in versions.items():
            if mismatch := _mismatch(found):
                raise InputError(f"in {self._name}, the worker {printable(worker)} {mismatch}")

    def workers_without(self, module: str) -> list[str]:
        try:
            found = self._client.run(_has_module, module, on_error="ignore")
        except Exception:
            raise Undecided(f"the connection to {self._name} was lost") from None
        return sorted(worker for worker, has_it in found.items() if not has_it)

    def start(self, request: bytes) -> Any:
        if self._client.status != "running" or time.monotonic() - self._last_seen > 5:
            self.check()  # Workers may have joined.
        # Dask warns of large arguments, and its alternative, scatter, dies with the worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "4GB"}):
            return self._client.submit(_p2asp_task, self.run_id, __version__, request, pure=False)

    def reply(self, future: Any) -> bytes:
        while True:
            try:
                reply: bytes = future.result(timeout=CONNECT_SECONDS)
                return reply
            except TimeoutError:  # The worker died with the result, which is being made again.
                self.check()
            except distributed.KilledWorker:
                return lost("every worker that took it died")
            except (CancelledError, OSError):
                raise Undecided(f"the connection to {self._name} was lost") from None
            except ImportError as error:
                raise InputError(f"{self._name} cannot run p2asp ({error}): {_INSTALL}") from None

    def abandon(self, future: Any) -> None:
        future.release()

    def close(self) -> None:
        self._cleanup.close()
        super().close()


def _check_address(address: str) -> None:
    """Given no address, Dask would pick a cluster; given a malformed one, it hangs on exit."""
    try:
        host, port = get_address_host_port(address)
    except (ValueError, TypeError, NotImplementedError):
        host, port = "", 0
    if not host or not 0 < port < 2**16:
        raise InputError(f"a cluster's address looks like tcp://HOST:8786, not {quoted(address)}")


async def _require_scheduler(address: str) -> None:
    """A Client may wait for ever on another version, or on a silent port such as a dashboard."""
    security = distributed.Security().get_connection_args("client")
    try:
        async with (
            asyncio.timeout(CONNECT_SECONDS),
            distributed.rpc(address, connection_args=security) as server,
        ):
            identity = await server.identity()
            versions = await server.versions() if "workers" in identity else None
    except TimeoutError:
        raise OSError(f"no Dask scheduler answered within {CONNECT_SECONDS} s") from None
    if versions is None:
        raise OSError("what answers there is not a Dask scheduler")
    if mismatch := _mismatch(versions):
        raise OSError(f"the scheduler {mismatch}")


def _mismatch(versions: dict[str, Any]) -> str | None:
    """Dask's messages change from one release to the next."""
    for package, ours in _DASK.items():
        if (theirs := versions["packages"].get(package)) != ours:
            return (
                f"has {package} {printable(str(theirs))}, and this computer has {ours}; "
                "install the same version of Dask everywhere"
            )
    return None


def _has_module(module: str) -> bool:
    return find_spec(module) is not None


def _installed_version() -> str:
    return __version__


def _p2asp_task(run_id: str, version: str, request: bytes) -> bytes:
    """Dask cannot stop a thread, so the work is in a child that ends if the task is cancelled."""
    if version != __version__:
        raise InputError(f"a worker has p2asp {__version__}, and this is {version}")
    worker: Any = distributed.get_worker()
    key = worker.get_current_task()

    def unwanted() -> bool:
        task = worker.state.tasks.get(key)
        return task is None or task.state == "cancelled"

    return run_in_child(run_id, request, unwanted)
