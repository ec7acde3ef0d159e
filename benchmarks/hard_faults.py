"""Faults that few inputs show, planted in sound auctions for 3 bidders.

`WITNESSES` has an input that shows each one, in numbers that every tool's domain holds.
"""

import bidproof

WAD = 10**18
bounded = bidproof.mechanism(max_value=10_000)
in_wei = bidproof.mechanism(whole=True, min_value=1, max_value=10**6 * WAD, supply=WAD)


def second_price(values, discount=0, extra=0, supply=1):
    """The winner gets `extra` too much and pays `discount` too little."""
    winner = values.index(max(values))
    shares = [supply + extra if i == winner else 0 for i in range(len(values))]
    price = sorted(values)[-2] * supply - discount
    return shares, [price if i == winner else 0 for i in range(len(values))]


def equal_shares(budgets, extra):
    return [(1 + extra) / 4] * len(budgets), [0] * len(budgets)


# Narrow windows.


@bounded
def gap_between_fee_tiers(values):
    return second_price(values, discount=1 if 4999.99 < max(values) < 5000 else 0)


@bounded
def window_on_another_bid(values):
    edge = 1.375 * values[1] + 11
    return second_price(values, extra=1 if edge < values[0] < edge + 0.002 else 0)


@bounded
def two_windows_at_once(values):
    inside = 700 < values[0] < 701 and 3500 < values[2] < 3501
    return second_price(values, extra=1 if inside else 0)


@bounded
def window_on_a_product(values):
    inside = values[0] > 20 and values[1] > 20 and 1234 < values[0] * values[1] < 1234.5
    return second_price(values, discount=-100 if inside else 0)


@bounded
def window_on_a_budget(values, budgets):
    return equal_shares(budgets, 1 if 37.5 < budgets[1] - budgets[2] < 37.502 else 0)


# Exact ties of sums.


@bounded
def bids_sum_to_the_target(values):
    return second_price(values, extra=1 if sum(values) == 7919 else 0)


@bounded
def two_bids_match_the_third(values):
    tied = 100 < values[0] < values[1] and values[0] + values[1] == values[2]
    return second_price(values, extra=1 if tied else 0)


@bounded
def weighted_sums_tie(values):
    tied = 3 * values[0] + 5 * values[1] == 7 * values[2] + 1234
    return second_price(values, discount=1 if tied else 0)


@bounded
def budgets_sum_to_a_bid(values, budgets):
    return equal_shares(budgets, 1 if min(budgets) > 20 and sum(budgets) == values[0] else 0)


@bounded
def two_sums_tie_at_once(values, budgets):
    tied = values[0] + values[1] == 150 and budgets[0] + budgets[1] == values[2] + 75
    return equal_shares(budgets, 1 if tied else 0)


# Rare coins.


@bounded
def one_coin_in_a_million(values, rng):
    return second_price(values, extra=1 if 0.7 < rng.random() < 0.700001 else 0)


@bounded
def two_rare_coins(values, rng):
    first, second = rng.random(), rng.random()
    return second_price(values, extra=1 if 0.3 < first < 0.301 and 0.6 < second < 0.601 else 0)


@bounded
def rare_coin_on_a_tie(values, rng):
    rare = 0.25 < rng.random() < 0.2501
    return second_price(values, discount=1 if rare and values[0] == values[1] else 0)


@bounded
def coin_meets_a_bid(values, rng):
    draw = 10_000 * rng.random()
    return second_price(values, extra=1 if 100 < values[0] < draw < values[0] + 0.01 else 0)


# Rounding at 1e18.


@in_wei
def lots_round_up_on_a_multiple(values):
    """Rounds up by adding a lot, which is one too many when nothing is left over."""
    shares, _ = second_price(values, supply=WAD)
    wanted = (max(values) // WAD + 1) * WAD
    return [share + (1 if share and wanted - max(values) == WAD else 0) for share in shares], [
        0
    ] * 3


@in_wei
def fee_rounds_past_the_bid(values):
    """The price is grossed up for a fee and netted down again, both rounded up above a token."""
    price = sorted(values)[-2]
    gross = -(-price * 10_000 // 9_970)
    net = -(-gross * 9_970 // 10_000) if price > WAD else price
    return second_price(values, discount=(price - net) * WAD, supply=WAD)


@in_wei
def dust_is_sold_twice(values):
    """A fixed third each, and the odd wei once more if the total ends in nine zeros."""
    dust = WAD - 3 * (WAD // 3)
    again = dust if sum(values) > WAD and sum(values) % 10**9 == 0 else 0
    return [WAD // 3 + dust, WAD // 3 + again, WAD // 3], [0] * 3


@in_wei
def last_wei_of_a_token(values):
    """Rounds to whole tokens with the wrong offset."""
    lost = 1 if (values[0] + 1) // WAD > values[0] // WAD else 0
    return [WAD // 3 - lost, WAD // 3, WAD // 3], [0] * 3


# Values, budgets, coins, and the first bidder's misreport.
WITNESSES = {
    "gap_between_fee_tiers": ([6000, 1, 2], [], [], 5000 - 1 / 1024),
    "window_on_another_bid": ([22 + 1 / 1024, 8, 0], [], [], 0),
    "two_windows_at_once": ([700.5, 0, 3500.5], [], [], 0),
    "window_on_a_product": ([38.5703125, 32, 0], [], [], 0),
    "window_on_a_budget": ([0, 0, 0], [1, 38.5 + 1 / 1024, 1], [], 0),
    "bids_sum_to_the_target": ([7919, 0, 0], [], [], 0),
    "two_bids_match_the_third": ([101, 102, 203], [], [], 0),
    "weighted_sums_tie": ([500, 2, 0], [], [], 408),
    "budgets_sum_to_a_bid": ([63, 0, 0], [21, 21, 21], [], 0),
    "two_sums_tie_at_once": ([150, 0, 0], [70, 5, 1], [], 0),
    "one_coin_in_a_million": ([0, 0, 0], [], [0.7000005], 0),
    "two_rare_coins": ([0, 0, 0], [], [0.3005, 0.6005], 0),
    "rare_coin_on_a_tie": ([0, 0, 0], [], [0.25005], 0),
    "coin_meets_a_bid": ([5000, 0, 0], [], [0.5000005], 0),
    "lots_round_up_on_a_multiple": ([WAD, 1, 1], [], [], 1),
    "fee_rounds_past_the_bid": ([WAD + 1, WAD + 1, 1], [], [], 1),
    "dust_is_sold_twice": ([2 * WAD, WAD, WAD], [], [], 1),
    "last_wei_of_a_token": ([1, 1, 1], [], [], WAD - 1),
}
