"""Runs the untouched function in another Python, where sets and numpy may take another order."""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .run import Unspecified

HASH_SEEDS = 8


@dataclass(frozen=True)
class Environment:
    variable: str
    value: str

    def __str__(self) -> str:
        return f'{self.variable}="{self.value}"'


def environments(unspecified: set[Unspecified]) -> Iterator[Environment]:
    if Unspecified.PROCESSOR in unspecified:
        import numpy  # The function has imported it already.

        found = numpy.show_config(mode="dicts").get("SIMD Extensions", {}).get("found")
        if found:
            yield Environment("NPY_DISABLE_CPU_FEATURES", " ".join(found))
    if Unspecified.HASH_SEED in unspecified:
        yield from (Environment("PYTHONHASHSEED", str(seed)) for seed in range(HASH_SEEDS))


class OtherPython:
    """A process that imports the function afresh, and lives for as long as this object."""

    def __init__(self, environment: Environment, subject: Any) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            env={**os.environ, environment.variable: environment.value},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._end = weakref.finalize(self, _end, self._process)
        self._exchange(sys.path)
        self._exchange(subject)

    def ask(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """`function(subject, *arguments)` over there, or None if the subject cannot be sent."""
        return self._exchange((function, arguments))

    def _exchange(self, message: Any) -> Any:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, TypeError, AttributeError, pickle.PickleError):
            self._end()
            return None


def _end(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError), process:
        process.kill()


def serve() -> None:
    questions, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # The function may print.
    sys.path[:] = pickle.load(questions)
    pickle.dump(None, answers)
    subject = pickle.load(questions)
    pickle.dump(None, answers)
    while True:
        function, arguments = pickle.load(questions)
        pickle.dump(function(subject, *arguments), answers)
