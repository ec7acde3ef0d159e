"""The built-in properties. Each file here defines one under its own name."""

import importlib
import pkgutil
from functools import cache

from ..definition import Property

# Results come in this order. A new property goes last unless it is named here.
_ORDER = ("well_defined", "feasible", "monotone", "truthful", "truthful_in_expectation")


@cache
def built_in_properties() -> dict[str, Property]:
    files = sorted(m.name for m in pkgutil.iter_modules(__path__) if m.name not in _ORDER)
    found = [
        getattr(importlib.import_module(f"{__name__}.{file}"), file, None)
        for file in (*_ORDER, *files)
    ]
    return {prop.name: prop for prop in found if isinstance(prop, Property)}
