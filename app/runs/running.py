"""Runs a mechanism on given bids: one outcome, or the expectation over its coins."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from bidproof.exact import InputError, Undecided, to_real
from bidproof.mechanisms.bids import IllDefined
from bidproof.mechanisms.lottery import SAMPLES
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import one_of
from bidproof.tracing.coins import NotEnumerable

from ..loading.targets import Target, mechanism_of
from ..tables.bids import Bids
from . import tally
from .given_bids import bids_of
from .market import ArrayMarket
from .orders import exact_market, fitted
from .run_result import RunResult as RunResult

# With more bidders than this, a mechanism that has a numpy path takes it.
MOST_EXACT_BIDDERS = 1_000


@dataclass(frozen=True)
class Request:
    """How to run, as opposed to what."""

    seed: int | None = None
    expected: bool = False
    arithmetic: str = "auto"
    samples: int = SAMPLES
    among_many: bool = False  # The auction is one of so many that it counts as large.

    def __post_init__(self) -> None:
        one_of(self.arithmetic, ("auto", "exact", "float"), "arithmetic")
        if self.seed is not None and type(self.seed) is not int:
            raise InputError(f"the seed must be a whole number, not {self.seed!r}")
        if self.seed is not None and self.expected:
            raise InputError("a seed gives one outcome and `expected` the mean of all: choose one")
        if type(self.samples) is not int or self.samples < 2:
            raise InputError(f"samples must be a whole number of at least 2, not {self.samples!r}")


def run(
    target: Target,
    values: Iterable[Any] | None = None,
    budgets: Iterable[Any] | None = None,
    *,
    quantities: Iterable[Any] | None = None,
    costs: Iterable[Any] | None = None,
    capacities: Iterable[Any] | None = None,
    supply: Any = None,
    seed: int | None = None,
    expected: bool = False,
    arithmetic: str = "auto",
    samples: int = SAMPLES,
    names: Iterable[Any] | None = None,
    **settings: Any,
) -> RunResult:
    """Runs an auction on values per unit or valuations, and budgets. None is no budget limit.

    With `costs`, the result lists the buyers and then the sellers, and so do `names`.
    `settings` are those of `@bidproof.mechanism`, such as `parameters={"beta": "1/4"}`.
    """
    request = Request(seed, expected, arithmetic, samples)
    mechanism = mechanism_of(target, **settings)
    lists = {
        "values": values,
        "budgets": budgets,
        "quantities": quantities,
        "costs": costs,
        "capacities": capacities,
    }
    bids = replace(
        bids_of(mechanism, {name: given for name, given in lists.items() if given is not None}),
        names=None if names is None else [str(name) for name in names],
        supply=None if supply is None else to_real(supply, "the supply"),
    )
    return run_on(mechanism, bids, request)


def run_on(mechanism: Mechanism, bids: Bids, request: Request) -> RunResult:
    try:
        return _run(fitted(mechanism, bids), bids, request)
    except IllDefined as error:
        raise InputError(f"on these bids, {mechanism.name} {error}") from None
    except Undecided as error:
        raise InputError(f"{mechanism.name} cannot be run on these bids: {error}") from None


def _run(mechanism: Mechanism, bids: Bids, request: Request) -> RunResult:
    def takes_arrays() -> bool:
        return request.arithmetic != "exact" and not ArrayMarket.obstacle(mechanism, bids)

    floats = request.arithmetic == "float"
    averaged, seed = request.expected and mechanism.is_randomised, request.seed or 0
    if (floats or request.among_many or len(bids) > MOST_EXACT_BIDDERS) and takes_arrays():
        arrays = ArrayMarket(mechanism, bids)
        if averaged:
            return tally.sampled(arrays, request.samples, "floats do not enumerate the coins")
        return tally.on_arrays(arrays, seed)
    if floats and (mechanism.takes_valuations or mechanism.myerson):
        raise InputError(f"cannot use floats: {ArrayMarket.obstacle(mechanism, bids)}")
    market = exact_market(mechanism, bids)
    if not averaged:
        return tally.single(market, seed, floats)
    try:
        return tally.enumerated(market, floats)
    except NotEnumerable as reason:
        # A sample is not exact whatever the arithmetic, so the quicker one serves.
        quickest = ArrayMarket(mechanism, bids) if takes_arrays() else market
        return tally.sampled(quickest, request.samples, str(reason), floats)
