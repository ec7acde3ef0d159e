"""How a check is run, as opposed to what the mechanism claims."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.settings import one_of

from ..output.files import require_writable

LONGEST_SECONDS = 1e6  # The system's timers take little more.


@dataclass(frozen=True)
class Options:
    engine: str = "both"
    require: str | None = None
    time_limit: float = 60.0
    seed: int = 0
    profiles: int = 100
    floats: bool = False
    jobs: int | None = None
    scheduler: str | None = None
    cache: bool = True
    counterexamples: str | os.PathLike[str] | None = None
    certificate: str | os.PathLike[str] | None = None

    def __post_init__(self) -> None:
        one_of(self.engine, ("search", "smt", "both"), "engine")
        if self.require is not None:
            one_of(self.require, ("proof",), "requirement")
        limit = self.time_limit
        if type(limit) not in (int, float) or not limit > 0:
            raise InputError(f"the time limit must be a number of seconds above 0, not {limit!r}")
        object.__setattr__(self, "time_limit", min(limit, LONGEST_SECONDS))
        for name in ("floats", "cache"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")
        if not isinstance(self.scheduler, str | None):
            raise InputError(f"scheduler must be an address, not {self.scheduler!r}")
        for name, least in (("seed", None), ("profiles", 1), ("jobs", 1)):
            given = getattr(self, name)
            if given is None and name == "jobs":
                continue
            if type(given) is not int or least is not None and given < least:
                rule = "a whole number" + ("" if least is None else f" of at least {least}")
                raise InputError(f"{name} must be {rule}, not {given!r}")
        for folder in (self.counterexamples, self.certificate):
            if not isinstance(folder, str | os.PathLike | None):
                raise InputError(f"expected the path of a folder, not {folder!r}")
        if self.certificate is not None:
            require_writable(Path(self.certificate), is_folder=True)

    @staticmethod
    def split(given: dict[str, Any]) -> tuple[Options, dict[str, Any]]:
        """The options among some keyword arguments, and the rest."""
        names = {field.name for field in fields(Options)}
        own = {name: value for name, value in given.items() if name in names and value is not None}
        return Options(**own), {name: value for name, value in given.items() if name not in names}

    @property
    def workers(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.jobs or min(cores or 1, 16)
