"""What a worker process holds, and the tasks that it can be given."""

from __future__ import annotations

import pickle
from functools import cached_property
from pathlib import Path as FilePath

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property, with_premises
from bidproof.properties.definitions import built_in_properties

from .cache import Cache
from .explorer import Job, Progress, Start, explore
from .solver import Solver


class WorkerState:
    def __init__(self, mechanism: Mechanism, own: list[Property], cache: FilePath | None) -> None:
        """`own` are the properties that the user defined."""
        self.mechanism, self.own, self._cache_folder = mechanism, own, cache
        everything = with_premises([*built_in_properties().values(), *own])
        self.properties = {prop.name: prop for prop in everything}
        self._job: tuple[bytes, Job] | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return WorkerState, (self.mechanism, self.own, self._cache_folder)

    @cached_property
    def solver(self) -> Solver:
        cache = None if self._cache_folder is None else Cache(self._cache_folder)
        return Solver(self.mechanism.settings.whole, cache)

    def explore(
        self, job: bytes, starts: list[Start], seconds: float, patience: float, until: float
    ) -> Progress:
        """One slice of a job. The job stays unpacked, with what it has learnt, for the next."""
        if self._job is None or self._job[0] != job:
            self._job = job, pickle.loads(job)
        self.solver.patience, self.solver.until = patience, until
        try:
            return explore(self, self.solver, self._job[1], starts, seconds)
        finally:
            if self.solver.cache is not None:
                self.solver.cache.flush()
