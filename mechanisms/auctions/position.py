"""Two auctions of ad slots, after Edelman, Ostrovsky and Schwarz (2007).

A value is per click, and `slots` lists the clicks of each slot, the best first. The bids arrive
ranked, so bidder k takes slot k. Ties go to the lower index.
"""

from bidproof.exact import Real, real

from ..settings import mechanism


def clicks_by_rank(slots: list[Real], count: int) -> list[Real]:
    """Whoever ranks below the last slot gets no clicks."""
    return [slots[k] if k < len(slots) else real(0) for k in range(count)]


@mechanism(
    name="generalised-second-price",
    slots="5,3,1",
    ranked=True,
    ratio=1,
    expect_refuted="truthful",
)
def generalised_second_price(
    values: list[Real], slots: list[Real]
) -> tuple[list[Real], list[Real]]:
    """Slots by rank, and each click costs the next bid down. It is not truthful."""
    clicks = clicks_by_rank(slots, len(values))
    next_bids = [*values[1:], real(0)]
    return clicks, [x * price for x, price in zip(clicks, next_bids, strict=True)]


@mechanism(name="slot-vcg", slots="5,3,1", ranked=True, ratio=1)
def slot_vcg(values: list[Real], slots: list[Real]) -> tuple[list[Real], list[Real]]:
    """Slots by rank, and each bidder pays for the clicks that those below lose to them."""
    clicks = clicks_by_rank(slots, len(values))
    payments = [real(0)] * len(values)
    for k in reversed(range(len(values) - 1)):
        payments[k] = (clicks[k] - clicks[k + 1]) * values[k + 1] + payments[k + 1]
    return clicks, payments
