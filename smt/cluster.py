"""The pool of workers, on a Dask cluster."""

from __future__ import annotations

import hashlib
import io
import linecache
import marshal
import pickle
import sys
import threading
import time
from types import CodeType
from typing import Any

from bidproof.exact import BidproofError, InputError

from .workers import OUT_OF_TIME, LocalPool, Lost, Task
from .workshop import Workshop

CONNECT_SECONDS = 10
# For the network. Deadlines go by the wall clock, so the machines must agree on it.
GRACE_SECONDS = 0.5


class SchedulerLost(KeyboardInterrupt):
    """Ends the run as Ctrl-C does, with the results so far. `str()` gives the reason."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class ClusterPool:
    def __init__(self, workshop: Workshop, address: str, size: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask; install the extra `cluster`") from None
        self._parcel = _shipped(workshop)
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            self._client.close()
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        self.size: int = size or sum(self._client.nthreads().values())
        self._running: dict[Any, Task] = {}

    def submit(self, task: Task) -> None:
        content = pickle.dumps((task.function, task.arguments, task.until))
        future = self._client.submit(_on_dask_worker, self._parcel, content, pure=False)
        self._running[future] = task

    def collect(self) -> tuple[Task, Any]:
        first = min(self._running, key=lambda future: self._running[future].until)
        allowed = max(0.0, self._running[first].until - time.time()) + GRACE_SECONDS
        ready = threading.Event()
        for future in self._running:
            future.add_done_callback(lambda _: ready.set())
        ready.wait(allowed)
        future = next((future for future in self._running if future.done()), first)
        task = self._running.pop(future)
        if not future.done():
            future.cancel()
            return task, Lost(OUT_OF_TIME, True)
        try:
            result = pickle.loads(future.result(timeout=max(allowed, 1)))
        except Exception as error:
            return task, Lost(f"the cluster lost a task ({type(error).__name__}: {error})", False)
        if isinstance(result, BidproofError):
            raise result
        return task, result

    def abandon(self) -> None:
        while self._running:
            self._running.popitem()[0].cancel()

    def close(self) -> None:
        self.abandon()
        self._client.close()


def _shipped(workshop: Workshop) -> bytes:
    """The user's modules travel by value, so the cluster needs only bidproof and the libraries."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            # cloudpickle drops a code object's file name, which the guards and the messages need.
            if isinstance(item, CodeType):
                return marshal.loads, (marshal.dumps(item),)
            return super().reducer_override(item)

    files = workshop.mechanism.survey.files.union(*(s.files for s in workshop.surveys.values()))
    users = [
        module
        for name, module in list(sys.modules.items())
        if vars(module).get("__file__") in files and not name.startswith("bidproof.")
    ]
    for module in users:
        cloudpickle.register_pickle_by_value(module)
    try:
        sources = {file: linecache.getlines(file) for file in files}
        Pickler(parcel := io.BytesIO()).dump((workshop, sources))
    except Exception as error:
        raise InputError(f"cannot send {workshop.mechanism.name} to the cluster: {error}") from None
    finally:
        for module in users:
            cloudpickle.unregister_pickle_by_value(module)
    return parcel.getvalue()


_threads = threading.local()


def _on_dask_worker(parcel: bytes, content: bytes) -> bytes:
    """Dask cannot kill a thread, so each thread hands its tasks to a child that it can kill."""
    digest = hashlib.sha256(parcel).digest()
    if getattr(_threads, "digest", None) != digest:
        if hasattr(_threads, "pool"):
            _threads.pool.close()
        try:
            workshop, sources = pickle.loads(parcel)
        except Exception as error:
            return pickle.dumps(
                InputError(f"a cluster worker cannot load the mechanism: {error!r}")
            )
        for file, lines in sources.items():
            linecache.cache[file] = 0, None, lines, file  # With no date, it is never reloaded.
        _threads.pool, _threads.digest = LocalPool(workshop, 1), digest
    try:
        return pickle.dumps(_threads.pool.run(Task(*pickle.loads(content))))
    except BidproofError as error:
        return pickle.dumps(error)
