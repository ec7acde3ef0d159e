"""The language's list, one file for each library. A file is loaded when code first reaches it."""

import importlib
import pkgutil
import threading

LIBRARIES = frozenset(module.name for module in pkgutil.iter_modules(__path__))
_loading = threading.RLock()


def load(package: str) -> None:
    name = package.lstrip("_")
    with _loading:
        if name in LIBRARIES:
            importlib.import_module(f"{__name__}.{name}")


def load_all() -> None:
    for library in sorted(LIBRARIES):
        load(library)
