"""The global functions of `random`, answered from the run's own coins."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bidproof.exact.escapes import escape

from .. import language
from ..run import current


def drawing(module: str, names: str, method_of: Callable[[Any, str], Any]) -> None:
    """Lists global functions, each of which calls `method_of(rng, name)`."""
    for name in names.split():
        _drawing(f"{module}.{name}", method_of)


def _drawing(name: str, method_of: Callable[[Any, str], Any]) -> None:
    original, method = language.original_of(name), name.rpartition(".")[2]

    def draw(*args: Any, **options: Any) -> Any:
        run = current()
        if run.rng is not None and not run.is_seeded:
            return method_of(run.rng, method)(*args, **options)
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


drawing(
    "random",
    "choice choices getrandbits randint random randrange sample shuffle uniform",
    lambda rng, name: getattr(rng._another(may_be_numpys=False), name),
)
seeding("random.seed")
