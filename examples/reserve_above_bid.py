"""A reserve is charged above the bid."""

import bidproof

RESERVE = 5


def sell(values, winner):
    price = max(sorted(values)[-2], RESERVE)
    allocation = [1 if i == winner else 0 for i in range(len(values))]
    return allocation, [share * price for share in allocation]


@bidproof.mechanism(expect_refuted=["truthful", "individually-rational"])
def reserve_above_bid(values):
    """The reserve raises the price, but turns nobody away."""
    return sell(values, values.index(max(values)))


@bidproof.mechanism
def reserve_above_bid_fixed(values):
    top = max(values)
    return sell(values, values.index(top) if top >= RESERVE else None)
