"""Proves or refutes auctions with budgets, written as plain Python functions.

This list is the whole public surface. Each name loads on first use, so that the command line
starts quickly and a replay never loads z3 or Hypothesis.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .checking import check as check
    from .exact import PHI as PHI
    from .exact import BidproofError as BidproofError
    from .exact import InputError as InputError
    from .exact import Real as Real
    from .exact import Undecided as Undecided
    from .exact import exp as exp
    from .exact import log as log
    from .exact import sqrt as sqrt
    from .exact import to_real as to_real
    from .mechanisms.model import Profile as Profile
    from .mechanisms.optimum import approximate_optimum as approximate_optimum
    from .mechanisms.optimum import optimum as optimum
    from .mechanisms.settings import mechanism as mechanism
    from .mechanisms.valuations import Linear as Linear
    from .mechanisms.valuations import Oracle as Oracle
    from .mechanisms.valuations import PiecewiseLinear as PiecewiseLinear
    from .mechanisms.valuations import Steps as Steps
    from .mechanisms.valuations import Units as Units
    from .properties.counterexample import Counterexample as Counterexample
    from .properties.definition import at_most as at_most
    from .properties.definition import define_property as define_property
    from .replaying import assert_holds as assert_holds
    from .replaying import replay as replay
    from .results import Report as Report
    from .results import Result as Result
    from .results import Verdict as Verdict
    from .runs.running import RunResult as RunResult
    from .runs.running import run as run
    from .testing import claims as claims

_PUBLIC = {
    "checking": ("check",),
    "runs.running": ("run", "RunResult"),
    "results": ("Report", "Result", "Verdict"),
    "replaying": ("assert_holds", "replay"),
    "testing": ("claims",),
    "exact": (
        *("PHI", "Real", "exp", "log", "sqrt", "to_real"),
        *("BidproofError", "InputError", "Undecided"),
    ),
    "mechanisms.settings": ("mechanism",),
    "mechanisms.model": ("Profile",),
    "mechanisms.optimum": ("optimum", "approximate_optimum"),
    "mechanisms.valuations": ("Linear", "PiecewiseLinear", "Steps", "Units", "Oracle"),
    "properties.counterexample": ("Counterexample",),
    "properties.definition": ("define_property", "at_most"),
}
_MODULES = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = [*_MODULES, "strategies"]


def __getattr__(name: str) -> Any:
    if name == "strategies":
        return importlib.import_module(f"{__name__}.strategies")
    if name not in _MODULES:
        raise AttributeError(f"module 'bidproof' has no attribute {name!r}")
    found = globals()[name] = getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
