"""A user's functions with all that they reach, ready to be run traced or plain."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from bidproof.exact.escapes import Escape, Untraceable, interrupt

from .places import place_of_error
from .run import Choices, Run
from .state import Origin
from .world import World

# Given exact numbers, these would keep them in arrays of objects, which behave differently.
_ARRAY_LIBRARIES = {"numpy", "pandas", "scipy", "polars", "torch", "jax"}


def _origin(root: Any) -> Origin:
    owner = getattr(root, "__self__", root)
    name = getattr(owner, "__name__", type(owner).__name__)
    return Origin(name, getattr(root, "__code__", None))


class Program:
    def __init__(self, *roots: Any) -> None:
        self._roots = roots
        self.world = World()
        # Once set, no run is traced: it would start from a state that the first call never sees.
        self.obstacle: Escape | None = None
        self.kept_state: Escape | None = None  # The obstacle, if a run has left it behind.
        try:
            with Run():
                for root in roots:
                    self.twin(root)
        except Untraceable as stop:
            self.obstacle = stop.escape
        except Exception as error:  # Objects can answer a look in any way.
            what = f"what the function reaches cannot be copied for tracing ({error!r})"
            self.obstacle = Escape(what, place_of_error(error) or _origin(roots[0]).place)

    @property
    def files(self) -> set[str]:
        return self.world.files

    @property
    def uses_arrays(self) -> bool:
        return bool(self.world.packages & _ARRAY_LIBRARIES)

    def twin(self, value: Any) -> Any:
        """What traced code has in place of one of the user's values."""
        return self.world.enter(value, _origin(value))

    @cached_property
    def _plain_world(self) -> World | None:
        traced = self.world
        if not (traced.draws or traced.wraps_coins or traced.imports_own_code):
            return None
        world = World(is_plain=True)
        for root in self._roots:
            world.enter(root, _origin(root))
        return world

    def untouched(self, value: Any) -> Any:
        """The value itself. If the code draws global coins, a copy in which it draws ours."""
        world = self._plain_world
        return value if world is None else world.enter(value, _origin(value))

    def settle_imports(self) -> None:
        """Imports inside functions find what they would find now, whenever they run."""
        self._plain_world  # noqa: B018

    @contextmanager
    def tracing(self, choices: Choices | None = None, rng: Any = None) -> Iterator[Run]:
        """One run of twins. Raises Untraceable if it leaves the language or keeps state."""
        if self.obstacle is not None:
            interrupt(Untraceable(self.obstacle))
        with Run(choices, rng, self.world.state) as run:
            run.noisy_float = self.world.noisy_float
            try:
                yield run
            finally:
                self.obstacle = self.world.state.change(run.changed_at)
                for check in run.final_checks:
                    self.obstacle = self.obstacle or check()
                if self.obstacle is not None:
                    self.kept_state = self.obstacle
                    interrupt(Untraceable(self.obstacle))
