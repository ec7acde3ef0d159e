"""Which code is the user's, and which parts of Python and its libraries keep no state."""

import builtins
import enum
import functools
import inspect
import logging
import re
import sys
import types
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bidproof.exact.places import is_library_file

CONSTANTS = (
    *(type(None), bool, int, float, complex, str, bytes, range, slice, type(...), object),
    *(Fraction, Decimal, re.Pattern, logging.Logger, logging.RootLogger),
    *(types.MemberDescriptorType, types.GetSetDescriptorType, types.MethodDescriptorType),
    *(types.WrapperDescriptorType, types.GenericAlias, types.UnionType),
)

# Names that the standard `random` and `numpy.random` share with bidproof's coins.
CONTROLLED_DRAWS = {
    "random": {
        *("choice", "choices", "getrandbits", "randint", "random"),
        *("randrange", "sample", "shuffle", "uniform"),
    },
    "numpy.random": {
        *("choice", "permutation", "rand", "randint", "random"),
        *("random_sample", "shuffle", "uniform"),
    },
}

PURE_PACKAGES = {
    *("__future__", "abc", "bisect", "builtins", "collections", "contextlib", "copy", "copyreg"),
    *("dataclasses", "enum", "fractions", "functools", "heapq", "itertools", "logging", "math"),
    *("numbers", "numpy", "operator", "pprint", "re", "statistics", "string", "textwrap"),
    *("types", "typing", "warnings", "bidproof", "decimal", "reprlib"),
}

# Libraries that work in floats, so that looking inside them would be time lost.
OPAQUE_PACKAGES = {"pandas", "scipy", "matplotlib", "mpmath", "sympy", "torch", "jax", "numba"}

RANDOM_PACKAGES = {"random", "secrets", "uuid"}

HARMLESS_IN_SYS = {"stdout", "stderr", "maxsize", "float_info"}

_IMPURE_NAMES = {
    "builtins": {
        *("__import__", "breakpoint", "compile", "dir", "eval", "exec", "globals"),
        *("hash", "id", "input", "locals", "open"),
    },
    "numpy": {
        *("ctypeslib", "datetime64", "empty_like", "fromfile", "fromregex", "genfromtxt", "lib"),
        *("isscalar", "load", "loadtxt", "memmap", "seterr", "get_printoptions", "geterr"),
    },
    "functools": {"singledispatch", "singledispatchmethod"},
    "contextlib": {"redirect_stdout", "redirect_stderr"},
    "logging": {"LogRecord", "makeLogRecord", "Handler", "StreamHandler", "Filter"},
    "warnings": {"catch_warnings"},
    "statistics": {"NormalDist", "kde_random"},
    "decimal": {"getcontext", "setcontext"},
    "types": {"FunctionType", "CodeType"},
}

# Attributes that reach behind the code, or tell a symbolic number from a plain one.
PRYING_ATTRIBUTES = {
    *("__builtins__", "__class__", "__closure__", "__code__", "__globals__", "__subclasses__"),
    *("__traceback__", "f_back", "gi_frame", "dtype", "_top", "_tracer", "_coins", "_draws"),
}

# Functions that look attributes up by a name that the source need not show.
DYNAMIC_LOOKUPS = {"getattr", "vars", "attrgetter", "methodcaller", "__dict__", "__getattribute__"}


def package_of(module: object) -> str:
    return str(module or "builtins").partition(".")[0].lstrip("_") or "builtins"


def is_pure(module: str | None, name: str = "") -> bool:
    if str(module).startswith("numpy.random"):
        return False
    package = "__future__" if module == "__future__" else package_of(module)
    return package in PURE_PACKAGES and name not in _IMPURE_NAMES.get(package, ())


def is_random(module: object, name: str = "") -> bool:
    return package_of(module) in RANDOM_PACKAGES or "random" in f"{module}.{name}" or name == "rvs"


def global_value(namespace: dict[str, Any], name: str) -> Any:
    return namespace[name] if name in namespace else getattr(builtins, name, None)


def needs_stand_in(value: Any) -> bool:
    """These mislead a proof unless replaced, which works only where the code names them."""
    argsort = getattr(sys.modules.get("numpy"), "argsort", set)
    return any(value is original for original in (isinstance, type, set, argsort))


def is_controlled_draw(value: Any) -> bool:
    return any(
        value is getattr(sys.modules[module], name)
        for module, names in CONTROLLED_DRAWS.items()
        if module in sys.modules
        for name in names
    )


def is_bidproofs(module: str | None) -> bool:
    """The built-in auctions are read like anybody's code."""
    return package_of(module) == "bidproof" and ".auctions." not in str(module)


def is_users_module(module: types.ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    return (
        isinstance(file, str)
        and file.endswith(".py")
        and not is_library_file(file)
        and not is_bidproofs(module.__name__)
        and package_of(module.__name__) not in OPAQUE_PACKAGES
    )


def is_users_class(kind: Any) -> bool:
    if not isinstance(kind, type):
        return False
    module = sys.modules.get(kind.__module__)
    return module is None or kind.__module__ == "__main__" or is_users_module(module)


def has_visible_state(kind: type) -> bool:
    """Whether an instance keeps all that it knows in attributes."""
    plain = (object, types.SimpleNamespace, enum.Enum, functools.cached_property, *CONSTANTS)
    return all(
        base in plain
        or is_users_class(base)
        or is_bidproofs(base.__module__)
        or inspect.isabstract(base)
        or base.__module__ in ("abc", "enum", "typing", "collections.abc")
        for base in kind.__mro__
    )
