"""The kinds of market. Each file here but `market.py` defines one, as a subclass of Market."""

import importlib
import pkgutil
from collections.abc import Collection, Mapping
from functools import cache
from typing import Any

from ..settings import Settings
from .market import Market, features_of


@cache
def _kinds() -> list[type[Market]]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return sorted(Market.__subclasses__(), key=lambda kind: (-len(kind.marks), kind.title))


def market_of(
    name: str, inputs: Collection[str], settings: Settings, parameters: Mapping[str, Any]
) -> Market:
    """The most specific kind that the function's inputs and its settings ask for."""
    features = features_of(inputs, settings)
    kind = next(kind for kind in _kinds() if kind.marks <= features)
    return kind(name, features, settings, parameters)
