"""Each market's optimum is the best of all the allocations that its own limits allow."""

import itertools
import random
from fractions import Fraction

import pytest

from bidproof.exact import real
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.bids import Bundle, Profile

SIGNED = {"min_value": -3}
# On whole numbers these have an optimum on the grid of shares.
MARKETS = {
    "quantities": (lambda values, quantities: 0, {**SIGNED, "supply": 4}, range(5)),
    "unit demand": (lambda values: 0, {**SIGNED, "supply": 2, "unit_demand": True}, range(3)),
    "slots": (lambda values: 0, {**SIGNED, "slots": [3, 1]}, range(4)),
    "slots and quantities": (lambda values, quantities: 0, {"slots": [4, 2, 1]}, range(5)),
    "goods": (lambda values: 0, {**SIGNED, "goods": 2}, range(2)),
    "matching": (lambda values: 0, {**SIGNED, "goods": 2, "unit_demand": True}, range(2)),
    "exchange": (lambda values, costs, capacities: 0, {**SIGNED, "sellers": 1}, range(4)),
    "limited exchange": (
        lambda values, quantities, costs: 0,
        {**SIGNED, "sellers": 2, "supply": 1},
        range(2),
    ),
}


def drawn(domain, chance, bidders=3):
    def number(part):
        return real(chance.randint(int(part.allowed.low) + part.allowed.open_below, 3))

    bids = tuple(domain.bid(sells, number) for sells in domain.sides(bidders))
    return Profile(bids, domain.for_all(number))


def best_on_grid(market, profile, amounts, is_allowed=lambda allocation: True):
    shares = [real(amount) for amount in amounts]
    if market.goods:
        shares = [Bundle(each) for each in itertools.product(shares, repeat=market.goods)]
    return max(
        sum(map(market.welfare, profile.bids, allocation))
        for allocation in itertools.product(shares, repeat=len(profile))
        if all(low <= high for low, high, _ in market.limits(profile, allocation))
        and is_allowed(allocation)
    )


@pytest.mark.parametrize(("function", "settings", "amounts"), MARKETS.values(), ids=MARKETS)
def test_the_optimum_is_the_best_feasible_allocation(function, settings, amounts):
    market, chance = mechanism_of(function, **settings).market, random.Random(0)
    for _ in range(15):
        profile = drawn(market.domain, chance)
        assert market.optimum(profile) == best_on_grid(market, profile, amounts), str(profile)


def test_a_purse_buys_the_cheapest_units_at_cost():
    market = mechanism_of(lambda costs, capacities, purse: 0, for_all="purse", **SIGNED).market
    chance, sixths = random.Random(0), [Fraction(k, 6) for k in range(19)]
    for _ in range(15):
        profile = drawn(market.domain, chance, bidders=2)

        def is_affordable(allocation, profile=profile):
            cost = sum(c * x for c, x in zip(profile.costs, allocation, strict=True))
            return cost <= profile.parameters["purse"]

        assert market.optimum(profile) == best_on_grid(market, profile, sixths, is_affordable)
