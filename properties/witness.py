"""Shows a breach that a traced run found on the user's untouched function."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.tracing.other_python import Environment, environments
from bidproof.tracing.run import Choices, Unspecified
from bidproof.tracing.values.rounding import fits_a_float

from .case import numbers_of
from .concrete_trial import ConcreteTrial

EXACT_ALONE = "This breach is finer than floats can hold, so it rests on exact numbers alone."
_SHOWN_ON = {
    int: "It shows when whole bids are passed as ints.",
    float: "It shows when the bids are passed as floats.",
    Fraction: "It shows when the bids are passed as Fractions; floats round it away.",
}


def unspecified_in(trial: ConcreteTrial) -> set[Unspecified]:
    return {about for record in trial.records for about in record.unspecified}


def on_plain_numbers(
    trial: ConcreteTrial,
    shows_on: Callable[[type], bool],
    shows_in: Callable[[Environment], bool],
) -> str | None:
    """How the user can see it for themselves: an empty text if simply, and None if not at all."""
    unspecified = unspecified_in(trial)
    orders = unspecified - {Unspecified.KIND}
    # Fractions would hash differently, and make arrays of objects.
    takes_fractions = not (orders or unspecified and trial.mechanism.program.uses_arrays)
    for kind in (int, float, Fraction) if takes_fractions else (int, float):
        if not shows_on(kind):
            continue
        if Unspecified.HASH_SEED in orders:
            return f"It depends on {Unspecified.HASH_SEED.value}, which varies between runs."
        if orders:
            return f"It depends on {min(order.value for order in orders)}."
        if kind is int and (Unspecified.KIND not in unspecified or shows_on(float)):
            return ""
        return _SHOWN_ON[kind]
    for environment in environments(orders):
        if shows_in(environment):
            return f"It shows in a Python that is started with {environment}."
    return None


def is_beyond_floats(trial: ConcreteTrial, rerun: Callable[[Mechanism], ConcreteTrial]) -> bool:
    """Whether floats would round anything on this case, and no open order is to blame instead."""
    if unspecified_in(trial) - {Unspecified.KIND}:
        return False
    if not all(map(fits_a_float, numbers_of(trial.case))):
        return True
    measured = rerun(trial.mechanism.choosing(Choices(measures_rounding=True)))
    return any(record.floats_would_round or record.stop for record in measured.records)
