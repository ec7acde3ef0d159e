"""Calls the `closed_form` and `vectorized` functions that a mechanism declares.

They serve `run` and `compare` alone. No verdict ever rests on them.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from bidproof.exact import InputError, Real, Undecided, brief
from bidproof.tracing.coins import Coins
from bidproof.tracing.places import place_of_error
from bidproof.tracing.rng import Rng

from .arrays import ArrayRng, Floats, Indices
from .bids import IllDefined, Outcome, Profile
from .mechanism import Mechanism
from .settings import declared
from .signature import finite_numbers, read_result

# A fast path was written for the declared settings, and these change the outcome.
_DECISIVE = ("payments", "ranked", "supply", "min_value")


def fast_path(mechanism: Mechanism, option: str) -> Callable[..., Any] | None:
    """The declared function, unless it may no longer describe this mechanism."""
    settings, own = mechanism.settings, declared(mechanism.function)
    function: Callable[..., Any] | None = getattr(settings, option)
    if (
        function is None
        or mechanism.parameters.keys() - inspect.signature(function).parameters.keys()
    ):
        return None
    if function is not getattr(own, option):  # Passed to `run` along with the other settings.
        return function
    # functools.wraps copies the declaration to a function that may do something else.
    wrapped = declared(getattr(mechanism.function, "__wrapped__", None))
    changed = any(getattr(settings, name) != getattr(own, name) for name in _DECISIVE)
    return None if changed or getattr(wrapped, option) is function else function


def by_closed_form(mechanism: Mechanism, profile: Profile, coins: Coins) -> Outcome:
    """The function's own shares, which the closed form must repeat, with the latter's payments."""
    outcome = mechanism.allocate(profile, coins)
    values, budgets = profile.values, profile.budgets
    order = list(range(len(profile)))
    if mechanism.settings.ranked:
        order.sort(key=values.__getitem__, reverse=True)
    inputs = {
        "values": [values[i] for i in order],
        "budgets": None if budgets is None else [budgets[i] for i in order],
        "rng": Rng(coins),
    }
    shares, paid = read_result(_call(mechanism, "closed_form", inputs), profile)
    if paid is None:
        raise IllDefined("has a `closed_form` that returns no payments")
    for i, share in zip(order, finite_numbers(shares, "share"), strict=True):
        if _differ(share, outcome.allocation[i]):
            raise IllDefined(
                f"gives bidder {i + 1} the share {brief(outcome.allocation[i])}, "
                f"but its `closed_form` says {brief(share)}"
            )
    payments = dict(zip(order, finite_numbers(paid, "payment"), strict=True))
    in_order = [payments[i] for i in range(len(profile))]
    return Outcome(outcome.allocation, in_order, outcome.draws, outcome.rounded)


def _differ(first: Real, second: Real) -> bool:
    try:
        return bool(first != second)
    except Undecided:
        return False


def by_arrays(
    mechanism: Mechanism, values: Floats, budgets: Floats, order: Indices, rng: ArrayRng
) -> tuple[Floats, Floats | None]:
    """Shares and payments in the bidders' order. `order` is the ranking of the values."""
    ranked = mechanism.settings.ranked
    given = [column[order] if ranked else column.copy() for column in (values, budgets)]
    inputs = {"values": given[0], "budgets": given[1], "rng": rng}
    result = _call(mechanism, "vectorized", inputs)
    try:
        paired = len(result) == 2 and np.ndim(result[0]) == 1
        columns = [np.asarray(part, dtype=float) for part in (result if paired else [result])]
    except (TypeError, ValueError):
        columns = []
    if not columns or not all(c.shape == values.shape and np.isfinite(c).all() for c in columns):
        raise IllDefined("has a `vectorized` path that returns no finite number for each bidder")
    if mechanism.myerson and len(columns) == 1:
        raise IllDefined("has a `vectorized` path that leaves out the Myerson payments")
    for k, column in enumerate(columns if ranked else ()):
        columns[k] = np.empty_like(column)
        columns[k][order] = column
    return columns[0], columns[1] if len(columns) == 2 else None


def _call(mechanism: Mechanism, option: str, inputs: Mapping[str, Any]) -> Any:
    """Passes what the function names, of the inputs and the mechanism's parameters."""
    function = getattr(mechanism.settings, option)
    parameters = {**mechanism.signature.defaults, **mechanism.parameters}
    if option == "vectorized":
        parameters = {
            name: float(value) if isinstance(value, Real | Fraction) else value
            for name, value in parameters.items()
        }
    offered, named = {**parameters, **inputs}, inspect.signature(function).parameters
    required = {name for name, p in named.items() if p.default is p.empty}
    if unknown := required - offered.keys():
        raise InputError(
            f"the `{option}` of {mechanism.name} requires `{min(unknown)}`, "
            f"but can take only: {', '.join(offered)}"
        )
    try:
        return function(**{name: offered[name] for name in named if name in offered})
    except Exception as error:
        where = place_of_error(error)
        what = f"{type(error).__name__} in its `{option}`"
        if where:
            what += f" at {where}"
        raise IllDefined(f"raises {what}: {error}") from None
