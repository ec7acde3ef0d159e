"""The built-in auctions: every decorated function in this folder, under its declared name."""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any

from ..settings import declared


@cache
def built_ins() -> dict[str, Callable[..., Any]]:
    modules = [
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    ]
    found = {declared(item).name: item for module in modules for item in vars(module).values()}
    return {name: found[name] for name in sorted(filter(None, found))}
