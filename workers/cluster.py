"""The pool of workers, on a Dask cluster."""

from __future__ import annotations

import contextlib
import hashlib
import io
import linecache
import logging
import marshal
import pickle
import sys
import threading
import time
from collections.abc import Iterator
from types import CodeType
from typing import Any

from bidproof.exact import BidproofError, InputError

from .local import LocalPool
from .tasks import OUT_OF_TIME, Lost, Task, Unreachable
from .versions import Versions, difference, versions_here

CONNECT_SECONDS = 10
PING_SECONDS = 2.0
# For the network. Deadlines go by the wall clock, so the machines must agree on it.
GRACE_SECONDS = 0.5


class SchedulerLost(KeyboardInterrupt):
    """Ends the run as Ctrl-C does, with the results so far. `str()` gives the reason."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class ClusterPool:
    def __init__(self, shared: Any, files: set[str], address: str, size: int | None) -> None:
        """`files` hold the user's code that `shared` needs."""
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; install the extra `cluster`") from None
        self._parcel = _shipped(shared, files)
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise Unreachable(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._is_lost = address, False
        self._running: dict[Any, Task] = {}
        try:
            self.size: int = self._threads_ready(size)
        except BaseException:
            self.close()
            raise

    def _threads_ready(self, wanted: int | None) -> int:
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise Unreachable(f"the Dask scheduler at {self._address} has no workers") from None
        with self._watching_scheduler():
            self._compare_versions()
            return wanted or sum(self._client.nthreads().values())

    def _compare_versions(self) -> None:
        """The user's code travels as bytecode, which means something else to another Python."""
        ours = versions_here()
        found = self._client.get_versions()  # Dask's own report, which runs no code of ours.
        machines = {f"the Dask worker at {at}": each for at, each in found["workers"].items()}
        machines[f"the Dask scheduler at {self._address}"] = found["scheduler"]
        for machine, report in machines.items():
            python = report.get("host", {}).get("python", ours.python)  # A dying one is silent.
            if problem := difference(machine, ours._replace(python=python), ours):
                raise InputError(problem)
        for address, theirs in self._client.run(versions_here, on_error="return").items():
            machine = f"the Dask worker at {address}"
            if isinstance(theirs, ImportError | AttributeError):
                raise InputError(f"{machine} needs bidproof {ours.bidproof}, as here: {theirs}")
            if isinstance(theirs, Versions) and (problem := difference(machine, theirs, ours)):
                raise InputError(problem)

    @contextlib.contextmanager
    def _watching_scheduler(self) -> Iterator[None]:
        """Dask raises many things once its scheduler has gone."""
        try:
            yield
        except Exception:
            self._require_scheduler()
            raise

    def _require_scheduler(self) -> None:
        client = self._client
        try:
            self._is_lost = self._is_lost or client.status != "running"
            if not self._is_lost:
                client.sync(client.scheduler.ncores, callback_timeout=CONNECT_SECONDS)
        except Exception:
            self._is_lost = True
        if self._is_lost:
            raise SchedulerLost(f"the Dask scheduler at {self._address} was lost") from None

    def submit(self, task: Task) -> None:
        content = pickle.dumps((task.function, task.arguments, task.until))
        arguments = tuple(versions_here()), self._parcel, content
        with self._watching_scheduler():
            future = self._client.submit(_on_dask_worker, *arguments, pure=False)
        self._running[future] = task

    def collect(self) -> tuple[Task, Any]:
        first = min(self._running, key=lambda future: self._running[future].until)
        until = self._running[first].until + GRACE_SECONDS
        ready = threading.Event()
        with self._watching_scheduler():
            for future in self._running:
                future.add_done_callback(lambda _: ready.set())
        while not ready.wait(min(PING_SECONDS, max(0.0, until - time.time()))):
            self._require_scheduler()
            if time.time() >= until:
                break
        future = next((future for future in self._running if future.done()), first)
        task = self._running.pop(future)
        if not future.done():
            future.release()
            return task, Lost(OUT_OF_TIME, True)
        try:
            result = pickle.loads(future.result(timeout=max(until - time.time(), 1)))
        except Exception as error:
            self._require_scheduler()
            return task, Lost(f"the cluster lost a task ({type(error).__name__}: {error})", False)
        if isinstance(result, BidproofError):
            raise result
        return task, result

    def abandon(self) -> None:
        while self._running:
            self._running.popitem()[0].release()  # Unlike `cancel`, it waits for no answer.

    def close(self) -> None:
        self.abandon()
        log = logging.getLogger("distributed.client")
        was_disabled = log.disabled
        log.disabled = was_disabled or self._is_lost  # Or it prints its attempt to reconnect.
        try:
            with contextlib.suppress(OSError):
                self._client.close(timeout=1 if self._is_lost else CONNECT_SECONDS)
        finally:
            log.disabled = was_disabled


def _shipped(shared: Any, files: set[str]) -> bytes:
    """The user's modules travel by value, so the cluster needs only bidproof and the libraries."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            # cloudpickle drops a code object's file name, by which its source is found.
            if isinstance(item, CodeType):
                return marshal.loads, (marshal.dumps(item),)
            return super().reducer_override(item)

    users = [
        module
        for name, module in list(sys.modules.items())
        if vars(module).get("__file__") in files and not name.startswith("bidproof.")
    ]
    for module in users:
        cloudpickle.register_pickle_by_value(module)
    try:
        sources = {file: linecache.getlines(file) for file in files}
        Pickler(parcel := io.BytesIO()).dump((shared, sources))
    except Exception as error:
        raise InputError(f"cannot send the mechanism to the cluster: {error}") from None
    finally:
        for module in users:
            cloudpickle.unregister_pickle_by_value(module)
    return parcel.getvalue()


_threads = threading.local()


def _on_dask_worker(client: tuple[str, str, str], parcel: bytes, content: bytes) -> bytes:
    """Dask cannot kill a thread, so each thread hands its tasks to a child that it can kill."""
    if problem := difference("a Dask worker", versions_here(), Versions(*client)):
        return pickle.dumps(InputError(problem))  # It joined after we connected.
    digest = hashlib.sha256(parcel).digest()
    if getattr(_threads, "digest", None) != digest:
        if hasattr(_threads, "pool"):
            _threads.pool.close()
        try:
            shared, sources = pickle.loads(parcel)
        except Exception as error:
            return pickle.dumps(
                InputError(f"a cluster worker cannot load the mechanism: {error!r}")
            )
        for file, lines in sources.items():
            linecache.cache[file] = 0, None, lines, file  # With no date, it is never reloaded.
        _threads.pool, _threads.digest = LocalPool(shared, 1), digest
    try:
        return pickle.dumps(_threads.pool.run(Task(*pickle.loads(content))))
    except BidproofError as error:
        return pickle.dumps(error)
