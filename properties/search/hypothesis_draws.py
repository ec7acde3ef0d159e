"""Gets examples out of Hypothesis, the same ones for the same seed."""

from __future__ import annotations

import contextlib
import importlib
import os
from collections.abc import Sequence
from functools import lru_cache

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir

from bidproof.mechanisms.mechanism import Mechanism

from .strategies import Drawn, profiles_in


@lru_cache(maxsize=32)  # Every property asks for the same ones.
def draw_profiles(
    mechanism: Mechanism, bidders: int, kind: str, count: int, seed: int, spare: int = 0
) -> Sequence[Drawn]:
    """Up to `count` of them. Call it in a worker: it reconfigures Hypothesis."""
    _isolate()
    drawn: list[Drawn] = []
    # Every setting is spelled out, because Hypothesis changes its defaults under CI.
    settings = hypothesis.settings(
        max_examples=count,
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
        backend="hypothesis",
    )

    def keep(example: Drawn) -> None:
        drawn.append(example)

    test = hypothesis.given(profiles_in(mechanism.domain, bidders, kind, spare))(keep)
    hypothesis.seed(seed)(settings(test))()
    return drawn


def _isolate() -> None:
    """Keeps Hypothesis from mixing in constants of whatever is imported, and from writing them out.

    It has no setting for the first. Should its internals change, only repeatability is lost.
    """
    set_hypothesis_home_dir(os.devnull)
    with contextlib.suppress(ImportError, AttributeError):
        providers = importlib.import_module("hypothesis.internal.conjecture.providers")
        providers.CONSTANTS_CACHE.cache.clear()
        vars(providers)["_get_local_constants"] = providers.Constants
