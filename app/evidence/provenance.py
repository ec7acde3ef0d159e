"""Finds every file that a claim rests on, by importing its code again and watching what is read.

That happens in a worker, because a process can never remove the hook that sees files opened.
"""

from __future__ import annotations

import contextlib
import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from bidproof.exact import InputError
from bidproof.mechanisms.auctions import built_ins
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property
from bidproof.smt.certificates.sources import code_files
from bidproof.tracing.places import is_library_file
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from .recipe import Nameless, follow, recipe_of
from .statement import statement

IMPORT_SECONDS = 120.0
_NOT_THE_USERS = (sys.prefix, sys.base_prefix, "/proc", "/sys", "/dev", "/etc", "/usr/share")


@dataclass(frozen=True)
class Provenance:
    files: set[Path]
    recipe: dict[str, Any] | None
    obstacle: str | None = None  # Why there is no recipe.


class Loaded(NamedTuple):
    mechanism: Mechanism
    prop: Property
    files: set[Path]


def provenance_of(mechanism: Mechanism, prop: Property, beside: Path) -> Provenance:
    files = code_files(mechanism, prop)
    task = Task(_try_recipe, (files, beside.resolve()), time.time() + IMPORT_SECONDS)
    with contextlib.closing(LocalPool((mechanism, prop), 1)) as pool:
        found: Provenance | Lost = pool.run(task)
    if isinstance(found, Lost):
        return Provenance(files, None, f"its code cannot be imported again: {found.reason}")
    return found


def _try_recipe(claim: tuple[Mechanism, Property], files: set[Path], beside: Path) -> Provenance:
    try:
        recipe = recipe_of(*claim, files, beside)
        again = load(recipe, beside)
    except (Nameless, InputError) as obstacle:
        return Provenance(files, None, str(obstacle))
    if statement(again.mechanism, again.prop) != statement(*claim):
        changed = "the function has other settings when its file is imported afresh"
        return Provenance(files | again.files, None, changed)
    return Provenance(files | again.files, recipe)


def load(recipe: dict[str, Any], beside: Path) -> Loaded:
    """Follows a recipe, in a worker. All the user's modules are imported anew."""
    built_ins()  # Importing these is no part of the user's import.
    for name, module in list(sys.modules.items()):
        file = str(getattr(module, "__dict__", {}).get("__file__"))
        kept = name.partition(".")[0] in ("bidproof", "__main__")
        if not kept and file.endswith(".py") and _is_users(file):
            del sys.modules[name]
    opened: set[str] = set()
    watching = True

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if watching and event in ("open", "sqlite3.connect") and _reads(event, arguments):
            opened.add(os.path.abspath(os.fsdecode(arguments[0])))

    sys.addaudithook(note)
    try:
        mechanism, prop = follow(recipe, beside)
    finally:
        watching = False
    read = {Path(file).resolve() for file in opened if _is_users(file) and os.path.isfile(file)}
    return Loaded(mechanism, prop, code_files(mechanism, prop) | read)


def _reads(event: str, arguments: tuple[Any, ...]) -> bool:
    """Whether a file is opened for its content, and not for the import of a library."""
    if not isinstance(arguments[0], str | bytes | os.PathLike):
        return False
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_APPEND):
        return False
    frame: Any = sys._getframe()
    while frame is not None and frame.f_code is not load.__code__:
        if frame.f_code.co_name == "<module>":
            return _is_users(frame.f_code.co_filename)
        frame = frame.f_back
    return os.fsdecode(arguments[0]).endswith(".py")  # The importer reads a module.


def _is_users(file: str) -> bool:
    if "-packages" in file or file.endswith(".pyc") or is_library_file(file):
        return False
    path, here = Path(os.path.abspath(file)), Path.cwd()
    elsewhere = [folder for folder in _NOT_THE_USERS if not here.is_relative_to(folder)]
    return not any(path.is_relative_to(folder) for folder in elsewhere)
