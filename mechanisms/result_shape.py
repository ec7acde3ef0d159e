"""Finds out whether a function returns payments, by calling it."""

from bidproof.exact import BidproofError, InputError, real
from bidproof.exact.escapes import Untraceable

from .bids import Bid, Profile, WrongShape
from .domain import Domain
from .mechanism import Mechanism


def returns_payments(mechanism: Mechanism, counts: tuple[int, ...]) -> bool | None:
    """None if it fails on every profile tried."""
    domain, failures = mechanism.domain, []
    for count in sorted(counts, reverse=True):
        sides = domain.sides(count)
        size = len(sides)
        for steps in (range(size, 0, -1), range(1, size + 1), [1] * size, [0] * size):
            bids = (_bid(domain, *each, count) for each in zip(sides, steps, strict=True))
            profile = Profile(tuple(bids), domain.for_all(lambda p: p.allowed.nearest(real(1))))
            try:
                return mechanism.allocate(profile).payments is not None
            except (BidproofError, Untraceable) as failure:
                failures.append(failure)
    # Where a share is not simply a bidder's amount, a shape that never fits is a misunderstanding.
    has_own_shape = domain.seller or mechanism.market.goods
    if has_own_shape and all(isinstance(failure, WrongShape) for failure in failures):
        raise InputError(f"{mechanism.name} {failures[0]}")
    return None


def _bid(domain: Domain, sells: bool, price: int, other: int) -> Bid:
    return domain.bid(sells, lambda p: p.allowed.nearest(real(price if p.is_price else other)))
