"""The global functions of `random`, answered from the run's own coins."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bidproof.exact.escapes import escape

from .. import language
from ..run import current


def drawing(name: str, source: Callable[[Any], Any] = lambda rng: rng) -> None:
    """Lists a global function, which calls the method of that name on `source(rng)`."""
    original, method = language.original_of(name), name.rpartition(".")[2]

    def draw(*args: Any, **options: Any) -> Any:
        run = current()
        if run.rng is not None and not run.is_seeded:
            return getattr(source(run.rng), method)(*args, **options)
        if run.is_plain:
            return original(*args, **options)
        cause = "after a seed" if run.is_seeded else "here"
        escape(
            f"`{name}` {cause} is randomness outside bidproof's control",
            "draw from an `rng` parameter of the mechanism, and leave seeding to its caller",
        )

    language.DRAWS.append(language.register(name, draw))


def seeding(name: str) -> None:
    original = language.original_of(name)

    def seed(*args: Any, **options: Any) -> None:
        current().is_seeded = True
        if current().is_plain:
            original(*args, **options)

    language.SEEDS.append(language.register(name, seed))


for _name in [
    "choice",
    "choices",
    "getrandbits",
    "randint",
    "random",
    "randrange",
    "sample",
    "shuffle",
    "uniform",
]:
    drawing(f"random.{_name}")
seeding("random.seed")
