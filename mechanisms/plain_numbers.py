"""Holds a run on exact numbers against the same run on plain floats.

Some code means something else on exact numbers. numpy keeps them in arrays of objects, where 0/0
raises, NaN does not spread and `~` of a comparison is never false; and `is` may hold between equal
floats. For such code the exact run speaks for the user's only if the two agree.
"""

from bidproof.exact import Real, Undecided, real

from .coins import FixedCoins
from .model import IllDefined, Outcome, Profile
from .runner import Mechanism

# A difference above this part of the supply, or of its worth at the top bid, is no mere rounding.
JUMP = real(1) / 10**6
RESCALINGS = 12


def may_depart(mechanism: Mechanism, profile: Profile) -> bool:
    survey = mechanism.survey
    return profile.is_linear and (survey.uses_numpy or survey.code.compares_identity)


def departure_near(mechanism: Mechanism, profile: Profile, coins: FixedCoins) -> Profile | None:
    """A solver's points are full of zeros, which can hide a difference. So try beside it too."""
    if not may_depart(mechanism, profile):
        return None
    shifts = (1, 2) if mechanism.settings.whole else (real(0.37), real(1.9))
    nearby = [
        Profile.of([v + shift for v in profile.values], profile.budgets) for shift in (0, *shifts)
    ]
    return next((p for p in nearby if p in mechanism.domain and departs(mechanism, p, coins)), None)


def departs(mechanism: Mechanism, profile: Profile, coins: FixedCoins) -> bool:
    """Whether floats give another outcome here, and not just by rounding at a boundary."""
    if not may_depart(mechanism, profile):
        return False

    def differs(factor: Real) -> bool:
        values, budgets = (
            column and [real((x * factor).approximate()) for x in column]
            for column in (profile.values, profile.budgets)
        )
        nearby = Profile.of(values or [], budgets)
        exact, plain = (_attempt(m, nearby, coins) for m in (mechanism, mechanism.on_floats))
        if exact is None or plain is None:
            return exact is not plain
        return any(
            abs(a - b) > allowed for _, _, a, b, allowed in gaps(mechanism, nearby, exact, plain)
        )

    steps = [real(k * k) / 1_000_000_007 for k in range(1, RESCALINGS + 1)]
    try:
        return differs(real(1)) and (
            mechanism.settings.whole
            or any(all(differs(1 + sign * step) for step in steps) for sign in (1, -1))
        )
    except Undecided:
        return False


def _attempt(mechanism: Mechanism, profile: Profile, coins: FixedCoins) -> Outcome | None:
    try:
        return mechanism.allocate(profile, coins)
    except IllDefined:
        return None


def gaps(
    mechanism: Mechanism, profile: Profile, exact: Outcome, plain: Outcome
) -> list[tuple[int, str, Real, Real, Real]]:
    """Each bidder, "gets" or "pays", the exact and the float number, and the gap allowed."""
    supply = mechanism.settings.supply
    columns = [("gets", exact.allocation, plain.allocation, supply)]
    if exact.payments and plain.payments:
        top = max(profile.values + (profile.budgets or []))
        columns.append(("pays", exact.payments, plain.payments, top * supply))
    return [
        (bidder, verb, a, b, JUMP * max(scale, abs(a)))
        for verb, wanted, found, scale in columns
        for bidder, (a, b) in enumerate(zip(wanted, found, strict=True))
    ]
