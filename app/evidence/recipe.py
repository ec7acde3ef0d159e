"""How another process finds a certificate's mechanism and property, with the same settings."""

from __future__ import annotations

import ast
import os
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from bidproof.exact import Real, to_real
from bidproof.mechanisms.auctions import built_ins
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared
from bidproof.properties.definition import Property
from bidproof.smt.certificates.sources import in_working_folder, located, name_of

from ..loading.selection import property_named
from ..loading.targets import find_in, mechanism_of
from .statement import PROVED_SETTINGS

_NUMBERS: dict[str, Any] = {"float": float, "Fraction": Fraction, "Decimal": Decimal}


class Nameless(Exception):
    """Something in the claim exists only in this process."""


def recipe_of(
    mechanism: Mechanism, prop: Property, files: set[Path], beside: Path
) -> dict[str, Any]:
    """`files` hold the code. All paths are relative to the folder `beside`."""
    ours, theirs = mechanism.settings, declared(mechanism.function)
    settings = {
        name: _encoded(getattr(ours, name), f"the setting {name}", beside)
        for name in PROVED_SETTINGS
        if name != "parameters" and getattr(ours, name) is not getattr(theirs, name)
    }
    parameters = {
        name: _encoded(value, f"the parameter {name}", beside)
        for name, value in ours.parameters.items()
        if name not in theirs.parameters or value is not theirs.parameters[name]
    }
    entries = dict.fromkeys(Path(entry).resolve() for entry in sys.path)
    own = [file for file in files if ":" not in name_of(file, beside)]
    return {
        "function": _function(mechanism, beside),
        "property": _property(mechanism, prop, beside),
        "settings": settings,
        "parameters": parameters,
        "returns_payments": mechanism.returns_payments,
        "landmark": name_of(min(own), beside) if own else None,
        "working_folder": name_of(Path.cwd(), beside),
        "import_path": [
            name_of(entry, beside)
            for entry in entries
            if "-packages" not in entry.name and any(f.is_relative_to(entry) for f in own)
        ],
    }


def follow(recipe: dict[str, Any], beside: Path) -> tuple[Mechanism, Property]:
    """Imports the user's code, and changes the working folder: call it in a worker."""
    beside, start = beside.resolve(), Path.cwd()
    folder, import_path = _folders(recipe, beside)
    sys.path[:0] = map(str, import_path)

    def reference(stored: Any) -> str:
        if isinstance(stored, str):
            return stored
        os.chdir(start)  # Files are looked for from where they were when they were hashed.
        file = located(stored["file"], beside)
        os.chdir(folder)
        return f"{file}:{stored['name']}"

    def decoded(stored: Any) -> Any:
        match stored:
            case {"file": _, "name": _}:
                source, _, name = reference(stored).rpartition(":")
                return find_in(source, name, "object")
            case {"Real": text}:
                return to_real(text)
            case {"list": items}:
                return [decoded(item) for item in items]
            case {"tuple": items}:
                return tuple(decoded(item) for item in items)
            case {"dict": pairs}:
                return {decoded(key): decoded(item) for key, item in pairs}
            case dict():
                [(kind, text)] = stored.items()
                return _NUMBERS[kind](text)
        return stored

    os.chdir(folder)
    settings = {name: decoded(value) for name, value in recipe["settings"].items()}
    parameters = {name: decoded(value) for name, value in recipe["parameters"].items()}
    mechanism = mechanism_of(reference(recipe["function"]), **settings, parameters=parameters)
    mechanism.returns_payments = recipe["returns_payments"]
    return mechanism, property_named(reference(recipe["property"]), mechanism)


def _folders(recipe: dict[str, Any], beside: Path) -> tuple[Path, list[Path]]:
    """The working folder and the import path of the check, as they lie today."""
    landmark, entries = recipe["landmark"], recipe["import_path"]
    if landmark is None or not (beside / landmark).resolve().exists():  # It was moved alone.
        return Path.cwd(), [in_working_folder(entry) for entry in entries]
    folder = (beside / recipe["working_folder"]).resolve()
    return folder if folder.is_dir() else Path.cwd(), [located(e, beside) for e in entries]


def _function(mechanism: Mechanism, beside: Path) -> Any:
    if mechanism.target is None:
        return _place_of(mechanism.function, "the function", beside)
    return mechanism.target if mechanism.target in built_ins() else _named(mechanism.target, beside)


def _property(mechanism: Mechanism, prop: Property, beside: Path) -> Any:
    if not prop.is_users or prop in (declared(mechanism.function).properties or ()):
        return prop.name
    asked = (*(mechanism.settings.properties or ()), *mechanism.settings.expect_refuted)
    for given in asked:
        if isinstance(given, str) and ":" in given and property_named(given).name == prop.name:
            return _named(given, beside)
    return _place_of(prop, "the property", beside, prop.definition)


def _named(target: str, beside: Path) -> Any:
    """From `file.py:name` or `module:name`."""
    source, _, name = target.rpartition(":")
    if not os.path.isfile(source):
        return target
    _require_importable(Path(source).resolve())
    return {"file": name_of(Path(source).resolve(), beside), "name": name}


def _place_of(item: Any, what: str, beside: Path, function: Any = None) -> Any:
    """Where it is a global: beside its own code, or in the code that is running the check."""
    namespaces = [getattr(function or item, "__globals__", {}), *_running()]
    for namespace in namespaces:
        for name, value in namespace.items():
            if value is item and os.path.isfile(namespace.get("__file__") or ""):
                return _named(f"{namespace['__file__']}:{name}", beside)
    raise Nameless(f"{what} has no name at the top level of a file")


def _running() -> list[dict[str, Any]]:
    frame: Any = sys._getframe()
    namespaces = []
    while frame is not None:
        namespaces.append(frame.f_globals)
        frame = frame.f_back
    return namespaces


def _require_importable(file: Path) -> None:
    """Importing a script that has no guard would do all that it does again, the check included."""
    frame: Any = sys._getframe()
    while frame is not None:
        code = frame.f_code
        if code.co_name == "<module>" and Path(code.co_filename).resolve() == file:
            guarded = frame.f_globals.get("__name__") == "__main__" and any(
                isinstance(node, ast.If)
                and "__main__" in ast.unparse(node.test)
                and node.lineno <= frame.f_lineno <= (node.end_lineno or 0)
                for node in ast.parse(file.read_bytes()).body
            )
            if not guarded:
                raise Nameless(
                    f"importing {file.name} would run the check again; "
                    'put the check under `if __name__ == "__main__":`'
                )
        frame = frame.f_back


def _encoded(value: Any, what: str, beside: Path) -> Any:
    if value is None or type(value) in (str, int, bool):
        return value
    if isinstance(value, Real) and value.exact is not None:
        return {"Real": value.exact}
    if type(value) in _NUMBERS.values():
        return {type(value).__name__: str(value)}
    if type(value) in (list, tuple):
        return {type(value).__name__: [_encoded(item, what, beside) for item in value]}
    if type(value) is dict:
        return {"dict": [[_encoded(x, what, beside) for x in pair] for pair in value.items()]}
    return _place_of(value, what, beside)
