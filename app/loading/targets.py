"""Finds the mechanisms that a target names."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.auctions import built_ins
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared, one_of

from .importing import from_fresh_source, import_file, import_module

Target = str | os.PathLike[str] | Callable[..., Any]
Found = Iterable[tuple[Callable[..., Any], str | None]]


def mechanisms_of(target: Target, **settings: Any) -> list[Mechanism]:
    """`settings` override what each mechanism declares."""
    found = [(target, _target_of(target))] if callable(target) else _resolve(target)
    mechanisms = []
    for function, name in found:
        mechanisms.append(Mechanism(function, declared(function).updated(**settings), name))
        # Now, while imports inside its functions still find the modules beside its own file.
        with from_fresh_source():
            mechanisms[-1].program.settle_imports()
    return mechanisms


def mechanism_of(target: Target, **settings: Any) -> Mechanism:
    found = mechanisms_of(target, **settings)
    if len(found) > 1:
        names = ", ".join(str(mechanism.target) for mechanism in found)
        raise InputError(f"{target} holds {len(found)} mechanisms; name one of: {names}")
    return found[0]


def _resolve(target: Any) -> Found:
    if not isinstance(target, str | os.PathLike):
        raise InputError(f"a target is a function, a name or a path, not {target!r}")
    text = os.fspath(target)
    if text in built_ins():
        return [(built_ins()[text], text)]
    if os.path.exists(text):
        return _decorated_under(Path(text))
    source, colon, name = text.rpartition(":")
    if colon and source:
        return [(find_in(source, name), text)]
    if text.endswith(".py") or os.sep in text:
        raise _missing_file(Path(text))
    one_of(text, built_ins(), "target")
    raise AssertionError


def find_in(source: str, name: str, kind: str = "function") -> Any:
    """An object in a file or module, by its dotted name."""
    if source.endswith(".py") or os.sep in source:
        if not os.path.isfile(source):
            raise _missing_file(Path(source))
        owner: Any = import_file(Path(source))
    else:
        owner = import_module(source)
    for part in name.split("."):
        if not hasattr(owner, part):
            public = [n for n, item in vars(owner).items() if callable(item) and n[0] != "_"]
            one_of(part, public, f"{kind} in {source}:")
        owner = getattr(owner, part)
    if kind == "function" and not callable(owner):
        raise InputError(f"{source}:{name} is a {type(owner).__name__}, not a function")
    return owner


def _missing_file(path: Path) -> InputError:
    try:
        one_of(path.name, sorted(file.name for file in path.parent.glob("*.py")), "file")
    except InputError as error:
        return InputError(f"there is no file {path}" + "".join(str(error).partition(";")[1:]))
    return InputError(f"{path} is no file that can be read")


def _decorated_under(path: Path) -> Found:
    files = (
        [path] if path.is_file() else sorted(f for f in path.rglob("*.py") if _may_declare(f, path))
    )
    plain, found = [], False
    for file in files:
        for name, item in _own_functions(import_file(file)).items():
            plain.append(f"{file}:{name}")
            if "__bidproof__" in getattr(item, "__dict__", ()):
                found = True
                yield item, plain[-1]
    if not found:
        hint = f"; name a function: {', '.join(plain[:6])}" if plain else ""
        raise InputError(f"{path} holds no function marked with @bidproof.mechanism{hint}")


def _may_declare(file: Path, folder: Path) -> bool:
    """Importing runs a file, so a folder's other scripts are left alone."""
    hidden = any(p[0] == "." or p.endswith("-packages") for p in file.relative_to(folder).parts)
    return not hidden and file.is_file() and b"mechanism" in file.read_bytes()


def _own_functions(module: ModuleType) -> dict[str, Any]:
    own = {
        id(item): (name, item)
        for name, item in reversed(vars(module).items())
        if callable(item)
        and not inspect.isclass(item)
        and getattr(item, "__module__", None) in (module.__name__, "functools")
    }
    return dict(reversed(own.values()))


def _target_of(function: Callable[..., Any]) -> str | None:
    """How to name a function on the command line, if it has a name there."""
    if built_ins().get(declared(function).name or "") is function:
        return declared(function).name
    name, namespace = getattr(function, "__name__", ""), getattr(function, "__globals__", {})
    if namespace.get(name) is not function or not namespace.get("__file__"):
        return None
    return f"{os.path.relpath(namespace['__file__'])}:{name}"
