"""Which parts of Python and its libraries give the same answer to the same question."""

import builtins
from typing import Any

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
    *("types", "typing", "warnings", "bidproof", "decimal"),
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
