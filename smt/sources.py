"""The source files that a mechanism's behaviour can depend on, and their hashes."""

from __future__ import annotations

import ast
import hashlib
import importlib.util
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from bidproof.exact.places import is_library_file

_AUCTIONS = "bidproof.mechanisms.auctions"


def _auctions_folder() -> Path:
    spec = importlib.util.find_spec(_AUCTIONS)
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).resolve().parent


def source_hashes(files: Iterable[str], beside: Path) -> dict[str, str]:
    """These files and the user's modules that they import, named relative to a folder."""
    found: set[Path] = set()
    pending = [Path(file).resolve() for file in files if os.path.isfile(file)]
    while pending:
        file = pending.pop()
        if file not in found:
            found.add(file)
            pending += _imported_by(file)

    def name(file: Path) -> str:
        built_in = file.parent == _auctions_folder()
        return f"{_AUCTIONS}:{file.name}" if built_in else os.path.relpath(file, beside.resolve())

    return {name(file): _hash(file) for file in sorted(found)}


def changed_sources(hashes: dict[str, str], beside: Path) -> Iterator[str]:
    for name, expected in hashes.items():
        package, _, file = name.partition(":")
        path = _auctions_folder() / file if package == _AUCTIONS else beside / name
        if not path.is_file():  # The certificate may have been moved.
            path = Path(*(part for part in Path(name).parts if part != ".."))
        if not path.is_file():
            yield f"the source file {name} is missing"
        elif _hash(path) != expected:
            yield f"the source file {name} has changed"


def _hash(file: Path) -> str:
    return hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _imported_by(file: Path) -> Iterator[Path]:
    """A constant imported by name leaves no trace of its module in the function."""
    try:
        tree = ast.parse(file.read_bytes())
    except SyntaxError:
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
