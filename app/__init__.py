"""Proves or refutes auctions with budgets, written as plain Python functions.

This list is the whole public surface. Each name loads on first use, so that the command line
starts quickly and a replay never loads z3 or Hypothesis.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bidproof.checking.check import check as check
    from bidproof.checking.pytest_claims import claims as claims
    from bidproof.checking.report import Report as Report
    from bidproof.evidence.replaying import assert_holds as assert_holds
    from bidproof.evidence.replaying import replay as replay
    from bidproof.exact import PHI as PHI
    from bidproof.exact import BidproofError as BidproofError
    from bidproof.exact import InputError as InputError
    from bidproof.exact import Real as Real
    from bidproof.exact import Undecided as Undecided
    from bidproof.exact import exp as exp
    from bidproof.exact import log as log
    from bidproof.exact import sqrt as sqrt
    from bidproof.exact import to_real as to_real
    from bidproof.mechanisms.bids import Profile as Profile
    from bidproof.mechanisms.optimum import approximate_optimum as approximate_optimum
    from bidproof.mechanisms.optimum import optimum as optimum
    from bidproof.mechanisms.settings import mechanism as mechanism
    from bidproof.mechanisms.valuations import Linear as Linear
    from bidproof.mechanisms.valuations import Oracle as Oracle
    from bidproof.mechanisms.valuations import PiecewiseLinear as PiecewiseLinear
    from bidproof.mechanisms.valuations import Steps as Steps
    from bidproof.mechanisms.valuations import Units as Units
    from bidproof.properties.counterexample import Counterexample as Counterexample
    from bidproof.properties.definition import define_property as define_property
    from bidproof.properties.requirement import at_most as at_most
    from bidproof.results.verdicts import Result as Result
    from bidproof.results.verdicts import Verdict as Verdict
    from bidproof.runs.running import RunResult as RunResult
    from bidproof.runs.running import run as run

_PUBLIC = {
    "checking.check": ("check",),
    "runs.running": ("run", "RunResult"),
    "checking.report": ("Report",),
    "results.verdicts": ("Result", "Verdict"),
    "evidence.replaying": ("assert_holds", "replay"),
    "checking.pytest_claims": ("claims",),
    "exact": (
        *("PHI", "Real", "exp", "log", "sqrt", "to_real"),
        *("BidproofError", "InputError", "Undecided"),
    ),
    "mechanisms.settings": ("mechanism",),
    "mechanisms.bids": ("Profile",),
    "mechanisms.optimum": ("optimum", "approximate_optimum"),
    "mechanisms.valuations": ("Linear", "PiecewiseLinear", "Steps", "Units", "Oracle"),
    "properties.counterexample": ("Counterexample",),
    "properties.definition": ("define_property",),
    "properties.requirement": ("at_most",),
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
