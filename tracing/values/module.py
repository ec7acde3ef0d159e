"""A module in traced code. Each member comes in through the world, as any other value does."""

from __future__ import annotations

import types
from collections.abc import Callable
from typing import Any

from .base import Model, not_modelled


class Module(Model):
    __slots__ = ("_module", "_member")
    _real = types.ModuleType

    def __init__(self, module: types.ModuleType, member: Callable[[str], Any]) -> None:
        self._module, self._member = module, member

    def _has(self, name: str) -> bool:
        return hasattr(self._module, name)

    def _attribute(self, name: str) -> Any:
        if name.startswith("__") and name not in ("__name__", "__version__") and self._has(name):
            not_modelled(f"`{name}` of a module")
        return self._member(name)

    def __getattr__(self, name: str) -> Any:
        return self._member(name)
