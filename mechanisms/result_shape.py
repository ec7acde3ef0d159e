"""Finds out whether a function returns payments, by calling it."""

from bidproof.exact import BidproofError, real
from bidproof.exact.escapes import Untraceable

from .bids import Profile
from .mechanism import Mechanism


def returns_payments(mechanism: Mechanism, counts: tuple[int, ...]) -> bool | None:
    """None if it fails on every profile tried."""
    domain = mechanism.domain
    for count in sorted(counts, reverse=True):
        for steps in (range(count, 0, -1), range(1, count + 1), [1] * count, [0] * count):
            values = [domain.values.nearest(real(step)) for step in steps]
            budgets = [domain.budgets.nearest(real(count))] * count if domain.budgets else None
            try:
                return mechanism.allocate(Profile.of(values, budgets)).payments is not None
            except (BidproofError, Untraceable):
                continue
    return None
