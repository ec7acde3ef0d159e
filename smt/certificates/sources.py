"""The files that a proof rests on, and their hashes."""

from __future__ import annotations

import ast
import hashlib
import importlib.util
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property, with_premises
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.tracing.places import is_library_file

# A file in one of these is named after its package, so that it is found in any installation.
_BUILT_IN = ("bidproof.mechanisms.auctions", "bidproof.properties.definitions")


def reachable_files(mechanism: Mechanism, properties: Iterable[Property]) -> set[str]:
    """The files of user code that the mechanism, its hint and the user's properties can reach."""
    others = [prop.definition for prop in properties if prop.is_users]
    if mechanism.settings.price is not None:
        others.append(mechanism.settings.price)
    return mechanism.program.files.union(*(mechanism.program_of(each).files for each in others))


def code_files(mechanism: Mechanism, prop: Property) -> set[Path]:
    """The code within reach, the user's modules that it imports, and the built-in definitions."""
    found = with_imports(Path(file) for file in reachable_files(mechanism, [prop]))
    goals = with_premises([prop, well_defined] if mechanism.myerson else [prop])
    built_in = (goal.definition.__code__.co_filename for goal in goals if not goal.is_users)
    return found | {Path(file).resolve() for file in built_in}


def with_imports(files: Iterable[Path]) -> set[Path]:
    found: set[Path] = set()
    pending = [file.resolve() for file in files if file.is_file()]
    while pending:
        file = pending.pop()
        if file not in found:
            found.add(file)
            pending += _imported_by(file)
    return found


def _folder_of(package: str) -> Path:
    spec = importlib.util.find_spec(package)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).resolve().parent


def name_of(file: Path, beside: Path) -> str:
    for package in _BUILT_IN:
        if file.parent == _folder_of(package):
            return f"{package}:{file.name}"
    return os.path.relpath(file, beside.resolve())


def located(name: str, beside: Path) -> Path:
    """The inverse of `name_of`. A certificate that was moved looks in the working folder."""
    package, _, file = name.partition(":")
    if package in _BUILT_IN:
        return _folder_of(package) / file
    path = (beside / name).resolve()
    return path if path.exists() else in_working_folder(name)


def in_working_folder(name: str) -> Path:
    return Path(*(part for part in Path(name).parts if part != "..")).resolve()


def source_hashes(files: Iterable[Path], beside: Path) -> dict[str, str]:
    return {name_of(file, beside): file_hash(file) for file in sorted(files)}


def changed_sources(hashes: dict[str, str], beside: Path) -> Iterator[str]:
    for name, expected in hashes.items():
        path = located(name, beside)
        if not path.is_file():
            yield f"the source file {name} is missing"
        elif file_hash(path) != expected:
            yield f"the source file {name} has changed"


def file_hash(file: Path) -> str:
    """The same after a checkout that turns line ends."""
    return hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _imported_by(file: Path) -> Iterator[Path]:
    """A constant imported by name leaves no trace of its module in the function."""
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None) or ""
            roots = [file.parents[level - 1]] if level else [file.parent, *map(Path, sys.path)]
            for alias in node.names:
                parts = [part for part in f"{module}.{alias.name}".split(".") if part]
                stems = (
                    root.joinpath(*parts[:k]) for root in roots for k in range(1, len(parts) + 1)
                )
                for stem in stems:
                    for path in (stem.with_name(f"{stem.name}.py"), stem / "__init__.py"):
                        if (
                            path.is_file()
                            and not is_library_file(str(path))
                            and "-packages" not in str(path)
                        ):
                            yield path.resolve()
