"""Reads everything that a function can reach, for state and randomness beyond bidproof's control.

A run only shows what happened this time. A clock or a call counter can change the next one,
so they are looked for in the code and the objects themselves.
"""

from __future__ import annotations

import collections
import dataclasses
import functools
import importlib
import sys
import types
from collections.abc import Callable, Iterable
from typing import Any

from bidproof.exact.escapes import Escape
from bidproof.exact.number import Number
from bidproof.exact.places import is_users, place

from . import trust
from .bytecode import Reading

MOST_OBJECTS = 50_000

_COLLECTIONS = (list, tuple, set, frozenset, collections.deque, bytearray)
# What `class` and `@dataclass` record about a class, and no method reads.
_CLASS_RECORDS = {"__annotations__", "__dataclass_params__", "__orig_bases__", "__parameters__"}
_MISSING = object()
_UNCONTROLLED = "pass it in as a constant, or draw from an `rng` parameter"


class Survey:
    def __init__(self, *roots: Callable[..., Any]) -> None:
        self.suspects: list[Escape] = []
        self.files: set[str] = set()
        self.globals_used: list[tuple[dict[str, Any], str]] = []
        self._globals_seen: set[tuple[int, str]] = set()
        self.code = Reading()
        self.modules: set[str] = set()
        self.imported: dict[str, types.ModuleType] = {}  # The user's own, inside a function.
        self.draws_globally = False
        self.has_own_randomness = False
        self._seen: dict[int, object] = {}
        self._pending: list[tuple[Any, str, str]] = [(root, "the mechanism", "") for root in roots]
        self._owners: list[tuple[Any, str, set[str]]] = []
        self._state: list[tuple[Callable[[], list[Any]], list[Any], str, str]] = []
        while self._pending and len(self._seen) < MOST_OBJECTS:
            item, name, where = self._pending.pop()
            try:
                self._visit(item, name, where)
            except Exception:  # Objects can answer a look in any way.
                self._suspect(f"{name} cannot be inspected", where)
            if not self._pending:
                for owner in self._owners:
                    self._visit_attributes(*owner)
        if self._pending:
            self._suspect("too many objects are within reach to rule out state", "", "")

    @functools.cached_property
    def uses_numpy(self) -> bool:
        return any(trust.package_of(module) == "numpy" for module in self.modules)

    @functools.cached_property
    def uses_float_library(self) -> bool:
        return any(trust.package_of(module) in trust.OPAQUE_PACKAGES for module in self.modules)

    def names(self, builtin: str) -> bool:
        return any(name == builtin for _, name in self.globals_used)

    def obstacle(self) -> Escape | None:
        """Why runs of the function may differ: something in its code, or state that has changed."""
        for read, before, name, where in [] if self.suspects else self._state:
            now = read()
            if len(now) != len(before) or any(
                a is not b and (type(a) is not bytes or a != b)
                for a, b in zip(now, before, strict=True)
            ):
                self._suspect(f"{name} keeps state between calls", where, "make it a local")
                break
        return self.suspects[0] if self.suspects else None

    def _suspect(self, what: str, where: str, advice: str = _UNCONTROLLED) -> None:
        self.suspects.append(Escape(what, where or None, advice))

    def _watch(self, read: Callable[[], list[Any]], name: str, where: str) -> None:
        contents = read()
        self._state.append((read, contents, name, where))
        self._reach(contents, name, where)

    def _reach(self, objects: Iterable[Any], name: str, where: str) -> None:
        self._pending += [
            (item, name, where) for item in objects if type(item) not in trust.CONSTANTS
        ]

    def _watch_slot(self, namespace: Any, key: str, where: str, follow: bool = True) -> None:
        def read() -> list[Any]:
            return [namespace.get(key, _MISSING)]

        self._state.append((read, read(), f"`{key}`", where))
        if follow:
            self._reach(read(), f"`{key}`", where)

    def _visit(self, item: Any, name: str, where: str) -> None:
        if id(item) in self._seen or isinstance(item, Number):
            return
        self._seen[id(item)] = item
        kind = type(item)
        if trust.needs_stand_in(item):
            self._suspect(f"`{item.__name__}` is stored in {name}", where, "call it by its name")
        elif isinstance(item, types.FunctionType):
            self._visit_function(item, where)
        elif isinstance(item, types.ModuleType):
            self.modules.add(item.__name__)
            self._owners.append((item, where, set()))
            if trust.is_users_module(item):
                self.files.add(str(item.__file__))
        elif isinstance(item, type):
            self._visit_class(item, where)
        elif isinstance(item, types.MethodType):
            self._reach([item.__func__, item.__self__], name, where)
        elif isinstance(item, types.BuiltinFunctionType | types.MethodWrapperType):
            if isinstance(item.__self__, types.ModuleType | None):
                self._visit_foreign(getattr(item, "__module__", None), item.__name__, where)
            else:
                self._reach([item.__self__], name, where)
        elif isinstance(item, functools.partial):
            self._reach([item.func, item.args, item.keywords], name, where)
        elif isinstance(item, staticmethod | classmethod):
            self._reach([item.__func__], name, where)
        elif isinstance(item, property):
            self._reach([item.fget, item.fset, item.fdel], name, where)
        elif isinstance(item, dataclasses.Field):
            parts = (item.default, item.default_factory)
            self._reach([part for part in parts if part is not dataclasses.MISSING], name, where)
        elif trust.package_of(kind.__module__) == "numpy" and trust.is_pure(kind.__module__):
            self._visit_numpy(item, name, where)
        elif trust.package_of(kind.__module__) not in ("typing", "abc"):
            self._visit_instance(item, name, where)

    def _visit_instance(self, item: Any, name: str, where: str) -> None:
        kind = type(item)
        if isinstance(item, dict | types.MappingProxyType):
            self._watch(lambda: [*item.keys(), *item.values()], name, where)
            self._reach([getattr(item, "default_factory", None)], name, where)
        elif isinstance(item, _COLLECTIONS):
            self._watch(lambda: list(item), name, where)
        elif kind.__module__ == "operator":
            self._reach(item.__reduce__()[1], name, where)
            if kind.__name__ != "itemgetter":
                self.code.looks_up_dynamically = where
        elif kind.__name__ == "_tuplegetter" or kind.__module__ == "dataclasses":
            return
        elif kind.__name__ == "_lru_cache_wrapper" or not trust.has_visible_state(kind):
            self.has_own_randomness |= trust.is_random(kind.__module__)
            self._suspect(f"{name}, a {kind.__name__}, can keep state between calls", where)
            return
        slots = [
            slot
            for base in kind.__mro__
            for slot in vars(base).values()
            if isinstance(slot, types.MemberDescriptorType)
        ]
        if slots:
            self._watch(lambda: [getattr(item, s.__name__, _MISSING) for s in slots], name, where)
        if hasattr(item, "__dict__") and not trust.is_bidproofs(kind.__module__):
            self._watch(lambda: [*vars(item), *vars(item).values()], name, where)
        elif hasattr(item, "__dict__"):  # bidproof's own objects only cache what they derive.
            self._reach(vars(item).values(), name, where)
        self._reach([kind], name, where)

    def _visit_numpy(self, item: Any, name: str, where: str) -> None:
        self.modules.add("numpy")
        if type(item).__name__ in ("ndarray", "matrix"):
            holds_objects = item.dtype == object
            self._watch(lambda: list(item.flat) if holds_objects else [item.tobytes()], name, where)
        elif hasattr(item, "pyfunc"):
            self._reach([item.pyfunc], name, where)
        elif "(vectorized)" in getattr(item, "__name__", "") or hasattr(item, "__next__"):
            self._suspect(f"{name} hides its code or its state", where)
        else:
            self._visit_foreign("numpy", getattr(item, "__name__", ""), where)

    def _visit_foreign(self, module: str | None, name: str, where: str) -> None:
        self.modules.add(str(module))
        if trust.is_pure(module, name):
            if name in trust.DYNAMIC_LOOKUPS:
                self.code.looks_up_dynamically = where
            return
        self.has_own_randomness |= trust.is_random(module, name)
        opaque = trust.package_of(module) in trust.OPAQUE_PACKAGES
        self._suspect(
            f"`{name if module in (None, 'builtins') else f'{module}.{name}'}` "
            + ("cannot be followed" if opaque else "is outside bidproof's control"),
            where,
            "use lists, or numpy arrays of objects" if opaque else _UNCONTROLLED,
        )

    def _visit_class(self, kind: type, where: str) -> None:
        self._owners.append((kind, where, set()))
        if trust.is_users_class(kind):
            self._reach({*kind.__bases__, type(kind)} - {type}, f"`{kind.__name__}`", where)
        else:
            self._visit_foreign(kind.__module__, kind.__name__, where)

    def _visit_function(self, function: types.FunctionType, where: str) -> None:
        code, name = function.__code__, f"`{function.__name__}`"
        if self.suspects and "-packages" in code.co_filename:
            return  # The proof is off already, and an installed package can be vast.
        if is_users(code) and not trust.is_bidproofs(function.__module__):
            where = place(code.co_filename, code.co_firstlineno)
            self.files.add(code.co_filename)
            self._visit_code(code, function.__globals__)
        elif code.co_filename != "<string>":
            self._visit_foreign(function.__globals__.get("__name__"), code.co_name, where)
            if not function.__closure__:
                self._owners.append((function, where, set()))
                return
        self._watch(lambda: [*(function.__defaults__ or ()), function.__kwdefaults__], name, where)
        self._watch(
            lambda: [v for k, v in vars(function).items() if k != "__bidproof__"], name, where
        )
        for variable, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            if variable != "repr_running":  # Emptied again by each dataclass repr.
                self._watch(functools.partial(_contents, cell), f"`{variable}`", where)

    def _visit_code(self, code: types.CodeType, namespace: dict[str, Any]) -> None:
        for found in self.code.read(code, namespace):
            if isinstance(found, Escape):
                self.suspects.append(found)
            elif found.is_import:
                self._visit_import(found.name, namespace, found.where)
            elif (id(namespace), found.name) not in self._globals_seen:
                self._visit_global(namespace, found.name, found.where)

    def _visit_global(self, namespace: dict[str, Any], name: str, where: str) -> None:
        self._globals_seen.add((id(namespace), name))
        self.globals_used.append((namespace, name))
        self._watch_slot(namespace, name, where, follow=False)
        value = trust.global_value(namespace, name)
        self.code.note_numbers([value])
        if trust.is_controlled_draw(value):
            self.draws_globally = True
        elif trust.needs_stand_in(value):
            self.modules.add(value.__module__)
        else:
            self._reach([value], f"`{name}`", where)

    def _visit_import(self, name: str, namespace: dict[str, Any], where: str) -> None:
        try:
            module = importlib.import_module(name, namespace.get("__package__"))
        except Exception:
            self._suspect(f"`{name}` cannot be imported", where, "import it at the top")
        else:
            self.imported |= {module.__name__: module} if trust.is_users_module(module) else {}
            self._reach([module, sys.modules[module.__name__.partition(".")[0]]], name, where)

    def _visit_attributes(self, owner: Any, where: str, done: set[str]) -> None:
        """Follows the attributes of a module, class or function that the code so far names."""
        is_module = isinstance(owner, types.ModuleType)
        users = trust.is_users_module(owner) if is_module else trust.is_users_class(owner)
        names = dict(self.code.attributes)
        if users:
            special = {
                key for key in vars(owner) if key.startswith("__") and callable(vars(owner)[key])
            }
            special |= {"__dataclass_fields__"} & vars(owner).keys()
            everything = {
                k for k in vars(owner) if self.code.looks_up_dynamically and k[:2] != "__"
            }
            names = dict.fromkeys((special | everything) - _CLASS_RECORDS, where) | names
        elif is_module and self.code.looks_up_dynamically and "" not in done:
            done.add("")
            if owner.__name__ != "math" and not trust.is_bidproofs(owner.__name__):
                self._suspect(
                    f"an attribute of `{owner.__name__}` may be looked up by a computed name",
                    self.code.looks_up_dynamically,
                    "name it in the source",
                )
        for name in [name for name in names if name not in done]:
            done.add(name)
            if is_module and not users:
                self._visit_library_attribute(owner, name, names[name])
            else:
                self._watch_slot(vars(owner), name, names[name], follow=users)

    def _visit_library_attribute(self, module: types.ModuleType, name: str, where: str) -> None:
        if name == "random" and module.__name__ == "numpy":
            importlib.import_module("numpy.random")
        if module is sys and name in trust.HARMLESS_IN_SYS:
            return
        value = getattr(module, name, _MISSING) if name in _names_in(module) else _MISSING
        self._watch_slot(vars(module), name, where, follow=False)
        if name in trust.CONTROLLED_DRAWS.get(module.__name__, ()):
            self.draws_globally = True
        elif value is not _MISSING:
            self._visit_foreign(module.__name__, name, where)
            if trust.is_pure(module.__name__, name) and name != "argsort":
                self._reach([value], f"`{name}`", where)


@functools.cache
def _names_in(module: types.ModuleType) -> frozenset[str]:
    return frozenset(dir(module))


def _contents(cell: types.CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []
