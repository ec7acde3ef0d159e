"""Imports the user's files from their source as it is now."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from bidproof.exact import InputError
from bidproof.tracing.places import is_library_file, place, place_of_error

_loaded: set[str] = set()


class _FreshLoader(SourceFileLoader):
    """Cached bytecode goes by size and by the second, so it can miss a quick edit."""

    def get_code(self, fullname: str) -> CodeType:
        _loaded.add(fullname)
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _FreshFinder:
    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if spec is None or not isinstance(spec.loader, SourceFileLoader) or spec.origin is None:
            return None
        installed = "-packages" in spec.origin or name.partition(".")[0] == "bidproof"
        if installed or is_library_file(spec.origin):
            return None
        spec.loader = _FreshLoader(name, spec.origin)
        return spec


@contextmanager
def from_fresh_source() -> Iterator[None]:
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _FreshFinder)
    try:
        yield
    finally:
        sys.meta_path.remove(_FreshFinder)


@contextmanager
def _importing(what: str, folder: Path) -> Iterator[None]:
    for name in _loaded:
        sys.modules.pop(name, None)
    _loaded.clear()
    # It stays on the path, for imports inside functions.
    sys.path[:] = [str(folder), *(entry for entry in sys.path if entry != str(folder))]
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    importlib.invalidate_caches()
    try:
        with from_fresh_source():
            yield
    except SyntaxError as error:
        where = place(error.filename or what, error.lineno)
        raise InputError(f"cannot import {what}: {where}: SyntaxError: {error.msg}") from None
    except (Exception, SystemExit) as error:
        at = place_of_error(error)
        problem = f"{type(error).__name__}: {error}"
        raise InputError(f"cannot import {what}: {f'{at}: ' if at else ''}{problem}") from None


def import_module(name: str) -> ModuleType:
    with _importing(name, Path.cwd()):
        return importlib.import_module(name)


def import_file(path: Path) -> ModuleType:
    file = path.resolve()
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").exists() and root.name.isidentifier():
        root, parts = root.parent, [root.name, *parts]
    with _importing(str(path), root):
        name = ".".join(parts)
        if root != file.parent and "." not in file.stem:
            module = importlib.import_module(name)
            if Path(module.__file__ or "").resolve() == file:
                return module
        if name in sys.modules or name in sys.stdlib_module_names or not name.isidentifier():
            name = "bidproof_target"
        spec = importlib.util.spec_from_file_location(
            name, file, loader=_FreshLoader(name, str(file))
        )
        assert spec is not None and spec.loader is not None
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module
