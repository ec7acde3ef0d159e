"""Whatever is not in the language. Code may hold it and pass it on, and any use ends the proof."""

from __future__ import annotations

import types
from typing import Any, NoReturn

from bidproof.exact.escapes import Escape, Untraceable, interrupt

from .. import language
from .base import Model

_RANDOM = {"random", "secrets", "uuid", "urandom", "stats"}
_TABLES = {"pandas", "polars", "scipy", "sklearn", "torch", "jax", "numba", "cvxpy", "sympy"}
_SURROUNDINGS = {
    *("time", "datetime", "os", "posix", "sys", "io", "pathlib", "socket", "subprocess"),
    *("threading", "thread", "open", "input", "id", "eval", "exec", "globals", "locals"),
}


def _full_name(original: object) -> str:
    is_named = isinstance(original, type | types.FunctionType | types.BuiltinFunctionType)
    owner = getattr(original, "__self__", None) if callable(original) else None
    if owner is not None and not isinstance(owner, types.ModuleType):
        return f"{_full_name(owner)}.{getattr(original, '__name__', '')}"
    if isinstance(original, types.FunctionType):  # A wrapper hides its own name.
        maker = original.__code__.co_qualname.partition(".<locals>")[0]
        return f"{original.__globals__.get('__name__')}.{maker}"
    named: Any = original if is_named else type(original)
    return f"{named.__module__}.{named.__name__}".removeprefix("builtins.")


def _words(name: str) -> set[str]:
    return {part.lstrip("_").lower() for part in name.split(".")}


def _objection(name: str) -> Escape:
    words = _words(name)
    if words & _TABLES:
        return Escape(f"`{name}` is not modelled", None, "use lists or numpy arrays")
    if words & _RANDOM:
        advice = "draw from an `rng` parameter, with choice, shuffle, randint or random"
        return Escape(f"`{name}` is randomness outside bidproof's control", None, advice)
    if words & _SURROUNDINGS:
        advice = "work it out before the call, and pass it in as a constant"
        return Escape(f"`{name}` is outside bidproof's control", None, advice)
    return Escape(f"`{name}` is not modelled", None, language.ADVICE)


class Foreign(Model):
    __slots__ = ("_original", "_objection")

    def __init__(self, original: object, name: str = "", objection: Escape | None = None) -> None:
        self._original = original
        self._objection = objection or _objection(name or _full_name(original))

    def _real_type(self) -> type:
        return type(self._original)

    def _plain(self) -> Any:
        """A class can still serve in `isinstance`."""
        return self._original if isinstance(self._original, type) else self._refuse()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        interrupt(Untraceable(self._objection))

    _has = _attribute = __getattr__ = __call__ = __hash__ = _refuse


def may_be_random(original: object, name: str) -> bool:
    return bool((_words(name) | _words(_full_name(original))) & _RANDOM)


_OPERATORS = "add sub mul matmul truediv floordiv mod divmod pow lshift rshift and or xor"
_PROTOCOLS = (
    "bool len iter next reversed contains getitem setitem delitem eq ne lt le gt ge neg pos abs "
    "invert index int float round repr str format enter exit get reduce_ex"
)
for _name in (*_PROTOCOLS.split(), *_OPERATORS.split(), *(f"r{op}" for op in _OPERATORS.split())):
    setattr(Foreign, f"__{_name}__", Foreign._refuse)
