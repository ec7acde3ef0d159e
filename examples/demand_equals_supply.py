"""Demand exactly equal to supply sends the price to the cap. Each bidder wants one seat."""

import bidproof

SEATS, FLOOR, CAP = 2, 1, 100


def queue(values):
    """The bidders who meet the floor, best first."""
    willing = [i for i, value in enumerate(values) if value >= FLOOR]
    return sorted(willing, key=lambda i: values[i], reverse=True)


def sell(values, winners, price):
    allocation = [1 if i in winners else 0 for i in range(len(values))]
    return allocation, [seats * price for seats in allocation]


@bidproof.mechanism(
    supply=SEATS, max_value=CAP, expect_refuted=["individually-rational", "truthful"]
)
def demand_equals_supply(values):
    """Handles too little demand and too much, and leaves the case between at the default."""
    bidders, price = queue(values), CAP
    if len(bidders) < SEATS:
        price = FLOOR
    if len(bidders) > SEATS:
        price = values[bidders[SEATS]]
    return sell(values, bidders[:SEATS], price)


@bidproof.mechanism(supply=SEATS, max_value=CAP)
def demand_equals_supply_fixed(values):
    bidders = queue(values)
    price = values[bidders[SEATS]] if len(bidders) > SEATS else FLOOR
    return sell(values, bidders[:SEATS], price)
