"""Small rules for each kind of market, right ones and faulty ones, for the tests to check."""

from fractions import Fraction


def by_falling(scores):
    return sorted(range(len(scores)), key=lambda i: -scores[i])


def only(winner, amount, count):
    return [amount if i == winner else 0 for i in range(count)]


def second_price(values, reserve=0):
    first, *rest = by_falling(values)
    price = max([reserve, *(values[i] for i in rest[:1])])
    sold = int(values[first] >= reserve)
    return only(first, sold, len(values)), only(first, sold * price, len(values))


def charges_the_reserve_to_all_at_seven(values, reserve=0):
    shares, payments = second_price(values, reserve)
    return shares, [reserve] * len(values) if reserve == 7 else payments


def weighted_second_price(values, quality):
    scores = [v * q for v, q in zip(values, quality, strict=True)]
    first, second, *_ = by_falling(scores)
    if scores[first] == 0:
        return [0] * len(values), [0] * len(values)
    return only(first, 1, len(values)), only(first, scores[second] / quality[first], len(values))


def weighted_but_charging_the_bid(values, quality):
    first, second, *_ = by_falling([v * q for v, q in zip(values, quality, strict=True)])
    return only(first, 1, len(values)), only(first, values[second], len(values))


def raffle(values, rng):
    return only(rng.randrange(len(values)), 1, len(values)), [0] * len(values)


def posted_price_each(values):
    """Everybody may have a tenth of the good for 1, and no bid bears on another."""
    shares = [Fraction(1, 10) if v >= 10 else 0 for v in values]
    return shares, [10 * x for x in shares]


def two_seats(values):
    order = by_falling(values)
    seats = [int(i in order[:2]) for i in range(len(values))]
    return seats, [x * values[order[2]] for x in seats]


def fill_in_order(values, quantities, supply):
    shares = [0] * len(values)
    for i in by_falling(values):
        shares[i] = min(quantities[i], supply - sum(shares))
    return shares


def fills_small_tied_orders_whole(values, quantities, supply):
    shares = [0] * len(values)
    for i in by_falling(values):
        is_favoured = values.count(values[i]) > 1 and quantities[i] < 4
        left = max(0, supply - sum(shares))
        shares[i] = quantities[i] if is_favoured else min(quantities[i], left)
    return shares


def rationing(values, quantities):
    """Two units at a price of 1, in proportion to what is asked for."""
    asked = [q if v >= 1 else 0 for v, q in zip(values, quantities, strict=True)]
    shares = asked if sum(asked) <= 2 else [2 * q / sum(asked) for q in asked]
    return shares, shares


def rounded_down(values, quantities, supply):
    total = sum(quantities)
    return quantities if total <= supply else [q * supply // total for q in quantities]


def rounded_up(values, quantities, supply):
    total = sum(quantities)
    return quantities if total <= supply else [-(-q * supply // total) for q in quantities]


def slot_vcg(values, slots):
    order, clicks = by_falling(values), [*slots, *[0] * len(values)]
    shares, payments = [0] * len(values), [0] * len(values)
    for rank, i in enumerate(order):
        shares[i] = clicks[rank]
        below = range(rank + 1, len(values))
        payments[i] = sum((clicks[k - 1] - clicks[k]) * values[order[k]] for k in below)
    return shares, payments


def next_price(values, slots):
    order = by_falling(values)
    shares, payments = [0] * len(values), [0] * len(values)
    for clicks, i, below in zip(slots, order, [*order[1:], None], strict=False):
        shares[i], payments[i] = clicks, 0 if below is None else clicks * values[below]
    return shares, payments


def slots_by_value(values, slots):
    return slot_vcg(values, slots)[0]


def best_slot_twice(values):
    return [4 if i in by_falling(values)[:2] else 0 for i in range(len(values))]


def cheapest_wins(costs):
    first, second, *_ = sorted(range(len(costs)), key=costs.__getitem__)
    return only(first, 1, len(costs)), only(first, costs[second], len(costs))


def dearest_wins(costs):
    return only(costs.index(max(costs)), 1, len(costs))


def ignores_capacity(costs, capacities):
    return cheapest_wins(costs)


def proportional_share(costs, purse):
    order = sorted(range(len(costs)), key=costs.__getitem__)
    k = 0
    while k < len(order) and costs[order[k]] * (k + 1) <= purse:
        k += 1
    price = min([purse / k, *(costs[i] for i in order[k : k + 1])]) if k else 0
    hired = [int(i in order[:k]) for i in range(len(costs))]
    return hired, [x * price for x in hired]


def pays_each_the_purse(costs, purse):
    hired = [int(cost <= purse) for cost in costs]
    return hired, [x * purse for x in hired]


def mcafee(values, costs):
    buyers, sellers = by_falling(values), sorted(range(len(costs)), key=costs.__getitem__)
    pairs = [(values[i], costs[j]) for i, j in zip(buyers, sellers, strict=False)]
    k = sum(value >= cost for value, cost in pairs)
    paid = received = sum(pairs[k]) / 2 if k < len(pairs) else None
    if k and (paid is None or not pairs[k - 1][1] <= paid <= pairs[k - 1][0]):
        k, (paid, received) = k - 1, pairs[k - 1]
    buys = [int(i in buyers[:k]) for i in range(len(values))]
    sells = [int(j in sellers[:k]) for j in range(len(costs))]
    return buys + sells, [paid if x else 0 for x in buys] + [received if x else 0 for x in sells]


def bilateral_vcg(values, costs):
    """Efficient and truthful, so it cannot be balanced."""
    return ([1, 1], [costs[0], values[0]]) if values[0] >= costs[0] else ([0, 0], [0, 0])


def sells_what_nobody_delivers(values, costs):
    return [1] * len(values) + [0] * len(costs)


def lists_only_buyers(values, costs):
    return [0] * len(values), [0] * len(values)


def good_by_good(values):
    auctions = [second_price([row[j] for row in values]) for j in range(len(values[0]))]
    bidders = range(len(values))
    shares = [[won[i] for won, _ in auctions] for i in bidders]
    return shares, [sum(paid[i] for _, paid in auctions) for i in bidders]


def favourite_good_for_all(values):
    return [only(row.index(max(row)), 1, len(row)) for row in values]


def to_the_lowest_for_the_second_good(values):
    loser = min(range(len(values)), key=lambda i: values[i][1])
    return [[0, int(i == loser)] for i in range(len(values))]


def always_sells(values):
    """Second price, even to a bidder who would pay to be rid of the good."""
    first = by_falling(values)[0]
    return only(first, 1, len(values)), only(first, max(0, sorted(values)[-2]), len(values))
