"""Runs tasks in child processes, so that a function or a solver that hangs can be killed."""

from __future__ import annotations

import contextlib
import gc
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from multiprocessing.connection import Connection, wait
from types import FrameType
from typing import Any, NoReturn

from bidproof.exact import BidproofError, InputError
from bidproof.exact.escapes import current_watch, seconds_in_run
from bidproof.tracing.places import outermost, place_of_frame

from .tasks import OUT_OF_TIME, WARNING_SECONDS, Fault, Lost, Task
from .turns import waiting


class LocalPool:
    """Workers are forked, so they share `shared` with us without its being pickled."""

    def __init__(self, shared: Any, size: int) -> None:
        if not hasattr(os, "fork"):
            raise InputError(
                "bidproof runs your function in forked processes, and this Python has no os.fork; "
                "use Linux or macOS, or WSL on Windows"
            )
        self.size, self._shared = size, shared
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, Task] = {}

    def submit(self, task: Task) -> None:
        worker = self._idle.pop() if self._idle else _Worker(self._shared)
        self._busy[worker] = task
        with contextlib.suppress(OSError):  # A dead worker shows in `collect`.
            worker.connection.send(task)

    def collect(self) -> tuple[Task, Any]:
        first = min(self._busy, key=lambda worker: self._busy[worker].until)
        seconds = max(0, self._busy[first].until - time.time())
        with waiting():
            ready = wait([worker.connection for worker in self._busy], seconds)
        worker = next((w for w in self._busy if w.connection in ready), first)
        task = self._busy[worker]
        try:
            result = worker.connection.recv() if ready else Lost(OUT_OF_TIME, True)
        except (EOFError, OSError):
            result = Lost(f"a worker process died ({worker.kill()})", False)
        del self._busy[worker]
        if isinstance(result, Lost):
            worker.kill()  # Interrupted halfway, its caches cannot be trusted.
        else:
            self._idle.append(worker)
        if isinstance(result, BidproofError):
            raise result
        return task, result

    def run(self, task: Task) -> Any:
        """The result of one task, or a Lost, on a pool that is otherwise idle."""
        self.submit(task)
        return self.collect()[1]

    def abandon(self) -> None:
        while self._busy:
            self._busy.popitem()[0].kill()

    def close(self) -> None:
        self.abandon()
        while self._idle:
            self._idle.pop().kill()


class _Worker:
    def __init__(self, shared: Any) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self._ending: str | None = None
        parent = os.getpid()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Of forking beside threads.
            self.pid = os.fork()
        if self.pid == 0:
            try:
                self.connection.close()
                _serve(shared, theirs, parent)
            finally:
                os._exit(0)
        theirs.close()

    def kill(self) -> str:
        """Ends the process and all that it started. Says how it ended."""
        if self._ending is None:
            for kill in (os.killpg, os.kill):
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    kill(self.pid, signal.SIGKILL)
            code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self._ending = f"exit code {code}" if code >= 0 else signal.Signals(-code).name
            self.connection.close()
        return self._ending


def _serve(shared: Any, connection: Connection, parent: int) -> NoReturn:
    os.setpgid(0, 0)  # Ctrl-C goes to the parent alone, which then ends us.
    gc.freeze()  # A collection would copy every page that we share with the parent.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal.set_wakeup_fd(-1)
    silence = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(silence, descriptor)
    # The old streams stay referenced: one that is collected would flush or close what we share.
    inherited = sys.stdout, sys.stderr, sys.stdin  # noqa: F841
    sys.stdout = sys.stderr = sys.stdin = open(os.devnull, "r+", errors="replace")  # noqa: SIM115
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    while True:
        task = connection.recv()
        _Alarm(connection, task).set()
        result = _attempt(shared, task)
        signal.setitimer(signal.ITIMER_REAL, 0)
        try:
            connection.send(result)
        except Exception:
            connection.send(Fault(traceback.format_exc()))


@outermost
def _attempt(shared: Any, task: Task) -> Any:
    try:
        return task.function(shared, *task.arguments)
    except InputError as error:
        return InputError(str(error))
    except BaseException:
        return Fault(traceback.format_exc())


def limit_calls(seconds: float) -> None:
    """Ends the present task as hung, should one call of the user's function last so long."""
    alarm = signal.getsignal(signal.SIGALRM)
    if isinstance(alarm, _Alarm):
        alarm.longest_call = seconds
        alarm.set()


class _Alarm:
    """Answers from inside the signal handler, where no `except` in the user's code interferes."""

    def __init__(self, connection: Connection, task: Task) -> None:
        self._connection, self._until = connection, task.until - WARNING_SECONDS
        self._long_call = min(1, (self._until - time.time()) / 4)
        self.longest_call = math.inf

    def set(self) -> None:
        seconds = min(self._until - time.time(), self.longest_call - seconds_in_run())
        signal.signal(signal.SIGALRM, self)
        signal.setitimer(signal.ITIMER_REAL, max(0.001, seconds))

    def __call__(self, _: int, frame: FrameType | None) -> None:
        hung = seconds_in_run() >= self.longest_call
        if not hung and time.time() < self._until:
            self.set()
            return
        lost = Lost(OUT_OF_TIME, True)
        try:
            if hung or seconds_in_run() > self._long_call:
                place = place_of_frame(frame)
                reason = f"{OUT_OF_TIME} at {place}" if place else OUT_OF_TIME
                lost = Lost(reason, True, current_watch().inputs(), place, hung)
        finally:
            self._connection.send(lost)
            os._exit(0)


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os.killpg(0, signal.SIGKILL)
