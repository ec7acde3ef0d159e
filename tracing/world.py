"""Copies all that a function can reach into a world of its own, where only the language exists.

A user's function becomes its twin, and a user's class a class of twins. A name on the language's
list becomes its model, and anything else becomes Foreign. Traced code then runs at Python's own
pace: whatever it can get hold of is safe to use, or ends the proof when it is used.

A *plain* world copies the same things and changes none of them, except for where coins come from.
"""

from __future__ import annotations

import builtins
import contextlib
import functools
import importlib
import sys
import types
import typing
from typing import Any

from bidproof.exact import Real
from bidproof.exact.simplest import is_noisy

from . import classes, containers, language, models, sourceless, syntax
from .places import is_generated, is_library_file, is_users
from .rewriting import RUNTIME
from .source import imports_in, nested_code, twin_code
from .state import Origin, SharedState
from .values.base import Model
from .values.foreign import Foreign, may_be_random
from .values.module import Module

MOST_OBJECTS = 200_000
_MISSING: Any = object()
_CONSTANTS = {type(None), bool, int, str, bytes, range, type(...), type(NotImplemented), object}
_MANAGER = contextlib.contextmanager(iter).__code__
_ABOUT_A_FUNCTION = {"__bidproof__", "__signature__"}


class World:
    def __init__(self, is_plain: bool = False) -> None:
        self.is_plain = is_plain
        self.state = SharedState()
        # What the code can reach, whether or not a run gets there:
        self.files: set[str] = set()
        self.names: set[str] = set()
        self.numbers: set[float] = set()
        self.packages: set[str] = set()
        self.noisy_float: float | None = None
        self.draws = self.wraps_coins = self.may_be_random = self.imports_own_code = False
        models.load("builtins")
        self._copies: dict[int, tuple[Any, Any]] = {}
        self._namespaces: dict[int, dict[str, Any]] = {}
        self._imported: dict[tuple[Any, ...], Any] = {}
        self._modules: list[tuple[types.ModuleType, set[str]]] = []
        self._builtins = {RUNTIME: syntax, "__import__": self._import}
        self._builtins["__build_class__"] = builtins.__build_class__
        if is_plain:
            self._builtins = vars(builtins) | {"__import__": self._import}

    def enter(self, value: Any, origin: Origin) -> Any:
        """The copy of a value, with all that it reaches through modules."""
        copy = self.copy(value, origin)
        while unread := [(m, read) for m, read in self._modules if not self.names <= read]:
            for module, read in unread:
                for name in sorted(self.names - read):
                    read.add(name)
                    if name in vars(module) or (module.__name__, name) == ("numpy", "random"):
                        self._member(module, name)
        return copy

    def has_copied(self, value: Any) -> bool:
        return id(value) in self._copies

    def remember(self, original: Any, copy: Any) -> Any:
        if len(self._copies) > MOST_OBJECTS:
            raise MemoryError
        self._copies[id(original)] = original, copy
        return copy

    def copy(self, value: Any, origin: Origin, name: str = "") -> Any:
        """`name` is the dotted name under which a library holds the value."""
        kind = type(value)
        if kind in (int, float) and 0 < abs(value) < 1e300:
            self.numbers.add(float(abs(value)))
            self.noisy_float = value if kind is float and is_noisy(value) else self.noisy_float
        if kind in _CONSTANTS or isinstance(value, Real):
            return value
        if not self.has_copied(value):
            copy = self._new_copy(value, origin, name)
            if not self.has_copied(value):
                self.remember(value, copy)
        return self._copies[id(value)][1]

    def foreign(self, value: Any, name: str = "") -> Any:
        self.may_be_random |= may_be_random(value, name)
        return value if self.is_plain else Foreign(value, name)

    def _new_copy(self, value: Any, origin: Origin, name: str) -> Any:
        kind = type(value)
        if isinstance(value, types.ModuleType):
            return self._module(value)
        for package in _packages_of(value):
            self.packages.add(package)
            models.load(package)
        listed = language.replacement_for(value)
        if listed is not None:
            self.draws |= listed in language.DRAWS
            self.wraps_coins |= listed in language.GENERATORS
            self.may_be_random |= listed in language.GENERATORS or listed in language.SEEDS
            is_for_coins = listed in (*language.DRAWS, *language.SEEDS, *language.GENERATORS)
            return listed if is_for_coins or not self.is_plain else value
        if kind is types.FunctionType:
            return self._function(value, origin, name)
        if isinstance(value, type):
            return classes.copy_class(self, value, origin)
        if (container := containers.copy_container(self, value, origin, name)) is not None:
            return container
        if (wrapper := containers.copy_wrapper(self, value, origin)) is not None:
            return wrapper
        return self._instance(value, origin, name)

    def _instance(self, value: Any, origin: Origin, name: str) -> Any:
        kind = type(value)
        if classes.is_users_class(kind) or language.is_trusted(kind):
            return classes.copy_instance(self, value, origin)
        if self.is_plain:
            return self.foreign(value, name)
        if kind in language.CONVERSIONS:
            copy = language.CONVERSIONS[kind](value)
            if isinstance(copy, Model):
                self.state.watch(copy, copy._contents, origin)
            return copy
        if (generic := typing.get_origin(value)) is not None:
            if generic in (typing.Union, types.UnionType):
                return tuple(self.copy(part, origin) for part in typing.get_args(value))
            return self.copy(generic, origin)
        is_inert = kind.__module__ == "typing" or kind in language.CONSTANT_TYPES
        return value if is_inert else self.foreign(value, name)

    def _function(self, function: types.FunctionType, origin: Origin, name: str) -> Any:
        code = function.__code__
        if code is _MANAGER:
            return contextlib.contextmanager(self.copy(vars(function)["__wrapped__"], origin))
        if not is_users(code) or is_generated(code):
            return function if language.is_trusted(function) else self.foreign(function, name)
        self.files.add(code.co_filename)
        runs_as = code if self.is_plain else twin_code(code)
        self._survey(code, function.__globals__)
        if runs_as is None:
            if objection := sourceless.objection(code):
                self.may_be_random = True  # What it reaches is not looked at.
                return Foreign(function, objection=objection)
            runs_as = sourceless.with_exact_constants(code)
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        fresh = {n: cell for n, cell in cells.items() if id(cell) not in self._copies}
        for cell in fresh.values():
            self.remember(cell, types.CellType())
        closure = tuple(self._copies[id(cells[n])][1] for n in runs_as.co_freevars)
        namespace = self._namespace(function.__globals__)
        twin = types.FunctionType(runs_as, namespace, function.__name__, None, closure)
        self.remember(function, twin)
        for variable, cell in fresh.items():
            self._fill(cell, Origin(variable, code))
        for each in nested_code(runs_as):
            for used in each.co_names:
                self._global(function.__globals__, used, Origin(used, code))
        self.copy_defaults(function, twin)
        for key, item in vars(function).items():
            if key not in _ABOUT_A_FUNCTION:
                vars(twin)[key] = self.copy(item, Origin(function.__name__, code))
        self.state.watch(twin, lambda: [*vars(twin).values()], Origin(function.__name__, code))
        return twin

    def copy_defaults(self, function: types.FunctionType, twin: types.FunctionType) -> None:
        code = function.__code__
        defaults = function.__defaults__ or ()
        names = code.co_varnames[code.co_argcount - len(defaults) : code.co_argcount]
        twin.__defaults__ = tuple(
            self.copy(default, Origin(name, code))
            for name, default in zip(names, defaults, strict=False)
        )
        twin.__kwdefaults__ = {
            name: self.copy(default, Origin(name, code))
            for name, default in (function.__kwdefaults__ or {}).items()
        }

    def _survey(self, code: types.CodeType, namespace: dict[str, Any]) -> None:
        for each in nested_code(code):
            self.names.update(each.co_names)
            for constant in each.co_consts:
                if type(constant) in (int, float) and 0 < abs(constant) < 1e300:
                    self.numbers.add(float(abs(constant)))
        for name, members, level in imports_in(code):
            with contextlib.suppress(Exception):  # The run will meet the same error.
                self._import(name, self._namespace(namespace), None, members, level)

    def _fill(self, cell: types.CellType, origin: Origin) -> None:
        copy = self._copies[id(cell)][1]
        for contents in classes.contents(cell):
            copy.cell_contents = self.copy(contents, origin)
        self.state.watch(copy, lambda: classes.contents(copy), origin)

    def _namespace(self, original: dict[str, Any]) -> dict[str, Any]:
        if id(original) not in self._namespaces:
            self.remember(original, Foreign(original, "globals"))
            about = {key: original.get(key) for key in ("__name__", "__package__")}
            self._namespaces[id(original)] = {"__builtins__": self._builtins, **about}
        return self._namespaces[id(original)]

    def _global(self, original: dict[str, Any], name: str, origin: Origin) -> Any:
        namespace = self._namespace(original)
        if name in namespace or name == RUNTIME:
            return namespace.get(name)
        if name in original:
            copy = self.copy(original[name], origin)
            if name in namespace:  # It reached itself.
                return copy
            namespace[name] = copy
        elif name not in self._builtins and hasattr(builtins, name):
            self._builtins[name] = self.copy(getattr(builtins, name), origin, name)
        self.state.watch_name(namespace, name, origin)
        return namespace.get(name, _MISSING)

    def _module(self, module: types.ModuleType) -> Module:
        self._modules.append((module, set()))
        models.load(module.__name__.partition(".")[0])
        if _is_users_module(module):
            self.files.add(str(module.__file__))
        return Module(module, functools.partial(self._member, module))

    def _member(self, module: types.ModuleType, name: str) -> Any:
        value = getattr(module, name)
        if _is_users_module(module) and name in vars(module):
            return self._global(vars(module), name, Origin(name))
        dotted = f"{module.__name__}.{name}"
        if module is sys and dotted in language.NAMES and not self.is_plain:
            return language.NAMES[dotted]
        return self.copy(value, Origin(name), dotted)

    def _import(
        self, name: str, namespace: Any = None, _: Any = None, members: Any = (), level: int = 0
    ) -> Any:
        """The first answer is kept, since another target may bring a module of the same name."""
        key = name, level and namespace["__package__"], tuple(members or ()), level
        if key not in self._imported:
            module = importlib.__import__(name, namespace, None, members or (), level)
            self.imports_own_code |= _is_users_module(module)
            self._imported[key] = self.copy(module, Origin(name))
        return self._imported[key]


def _is_users_module(module: types.ModuleType) -> bool:
    file = vars(module).get("__file__")
    return isinstance(file, str) and file.endswith(".py") and not is_library_file(file)


def _packages_of(value: Any) -> set[str]:
    is_named = isinstance(value, type | types.FunctionType | types.BuiltinFunctionType)
    owners = [type(value), value] if is_named else [type(value)]
    if isinstance(value, types.MethodType | types.BuiltinMethodType):
        owners.append(type(value.__self__))
    return {str(owner.__module__).partition(".")[0] for owner in owners}
