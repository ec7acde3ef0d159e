"""Runs a tool in a process of its own, which is killed when its time is up."""

import importlib
import multiprocessing
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

_FORK = multiprocessing.get_context("fork")


@dataclass(frozen=True)
class Attempt:
    verdict: str  # "proved", "refuted", "undecided" or "timed out".
    seconds: float


def attempt(tool: str, job: str, *arguments: Any, limit: float, turns: int = 1) -> Attempt:
    """Times `tool.job(*arguments, limit)`, which is killed after `turns` times the limit.

    The clock starts once the tool is imported. The job returns a verdict, or its own Attempt.
    """
    function = getattr(importlib.import_module(tool), job)
    ours, theirs = _FORK.Pipe()
    child = _FORK.Process(target=lambda: theirs.send(function(*arguments, limit)))
    started = time.monotonic()
    child.start()
    theirs.close()
    try:
        answer = ours.recv() if ours.poll(limit * turns) else "timed out"
        return Attempt(answer, time.monotonic() - started) if isinstance(answer, str) else answer
    except EOFError:
        # A broken encoding must not pass for a weak peer.
        raise RuntimeError(f"{tool}.{job} died on {arguments!r:.200}") from None
    finally:
        child.kill()
        child.join()


def two_at_a_time(function: Callable[..., Any], jobs: Iterable[tuple[Any, ...]]) -> list[Any]:
    """Tools are imported only in these workers, so that the next call starts without them."""
    with ProcessPoolExecutor(2, _FORK) as pool:
        futures = [pool.submit(function, *job) for job in jobs]
        try:
            return [future.result() for future in futures]
        finally:
            pool.shutdown(cancel_futures=True)
