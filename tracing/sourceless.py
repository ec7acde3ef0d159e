"""Decides whether a function with no source can run as it is, on models.

Nothing in it can be rewritten. So it must not hold the syntax that only rewriting makes safe: `is`,
a set, a handler, an assignment to an attribute. The running compiler is asked what those look like.
"""

from __future__ import annotations

from functools import cache
from types import CodeType
from typing import Any

from bidproof.exact.escapes import Escape

from . import language
from .places import place
from .source import nested_code
from .values.base import OPEN_SPECIAL_NAMES, lifted

_HARMLESS = "def f(a, b):\n if a < b or a: a.x(b); a = [a, b]\n return [c for c in a], -a.x"
_UNSAFE = {
    "`is`": "def f(a, b): return a is b",
    "a set display": "def f(a, b): return {a, b}",
    "a handler": "def f(a, b):\n try: a()\n except: pass",
    "an assignment to an attribute": "def f(a, b): a.x = b; del a.y",
    "a class": "def f(a, b):\n class C: pass",
}
# Beside the above, these occur in any function.
_COMMON = "def f(a, b):\n def g(): x = 0; y = 'a'; yield from a\n g(); a[0] = b; return g"


def _instructions(code: CodeType) -> set[int]:
    return {instruction for each in nested_code(code) for instruction in each.co_code[::2]}


@cache
def _telltales() -> dict[str, set[int]]:
    def compiled(text: str) -> set[int]:
        return _instructions(compile(text, "", "exec", dont_inherit=True))

    ordinary = compiled(_HARMLESS) | compiled(_COMMON)
    return {what: compiled(text) - ordinary for what, text in _UNSAFE.items()}


def _is_unsafe_name(name: str) -> bool:
    if name.startswith("__"):
        return name not in OPEN_SPECIAL_NAMES
    # A real dict's keys give real sets, and a real dtype does not know the model of `float`.
    hidden = name in ("keys", "dtype") or any(
        name in names for names in language.PLAIN_TYPES.values()
    )
    return hidden or name.startswith(("gi_", "ag_", "cr_"))


def _unsafe_part(code: CodeType) -> str | None:
    used = _instructions(code)
    for what, telltales in _telltales().items():
        if not telltales or used & telltales:
            return what
    for each in nested_code(code):
        if any(isinstance(constant, frozenset) for constant in each.co_consts):
            return "a set display"
        for name in filter(_is_unsafe_name, each.co_names):
            return f"`{name}`"
    return None


def objection(code: CodeType) -> Escape | None:
    if (what := _unsafe_part(code)) is None:
        return None
    return Escape(
        f"`{code.co_name}` uses {what}, and its source is missing or has changed since its import",
        place(code.co_filename, code.co_firstlineno),
        "define it in a file, and import that afresh",
    )


def with_exact_constants(code: CodeType) -> CodeType:
    def exact(constant: Any) -> Any:
        if isinstance(constant, CodeType):
            return with_exact_constants(constant)
        return lifted(constant)

    return code.replace(co_consts=tuple(map(exact, code.co_consts)))
