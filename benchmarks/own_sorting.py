"""Auctions as people write them: undecorated, and sorting the bidders themselves."""

from bidproof import PHI

CLICKS = (5, 3, 1)


def second_price(values):
    order = sorted(range(len(values)), key=lambda i: values[i], reverse=True)
    allocation = [1 if i == order[0] else 0 for i in range(len(values))]
    return allocation, [x * values[order[1]] for x in allocation]


def slot_vcg(values):
    """Each winner pays for the clicks that those below lose."""
    n = len(values)
    order = sorted(range(n), key=lambda i: -values[i])
    clicks = list(CLICKS) + [0]
    allocation, payments = [0] * n, [0] * n
    for rank, winner in enumerate(order[: len(CLICKS)]):
        allocation[winner] = clicks[rank]
        for below in range(rank + 1, min(n, len(clicks))):
            payments[winner] += (clicks[below - 1] - clicks[below]) * values[order[below]]
    return allocation, payments


def auction_1(values, budgets, phi=PHI):
    """The allocation of Lu and Xiao's Auction 1."""
    n = len(values)
    order = sorted(range(n), key=lambda i: values[i], reverse=True)
    k, total = 0, 0
    while k < n and total + budgets[order[k]] <= phi * values[order[k]]:
        total += budgets[order[k]]
        k += 1
    following = values[order[k]] if k < n else 0
    p0 = max(total, phi * following)
    x = [0] * n
    if p0 > 0:
        for i in order[:k]:
            x[i] = budgets[i] / p0 * min(values[i] / p0, 1)
        if total < p0:
            x[order[k]] = 1 / phi - total / (phi * p0)
    return x


def procurement(costs):
    """The cheapest seller delivers, and is paid the second-lowest cost."""
    order = sorted(range(len(costs)), key=lambda i: costs[i])
    delivered = [1 if i == order[0] else 0 for i in range(len(costs))]
    return delivered, [x * costs[order[1]] for x in delivered]


def trade_reduction(values, costs):
    """A double auction that gives up its least valuable trade, whose bids set the two prices."""
    buyers = sorted(range(len(values)), key=lambda i: -values[i])
    sellers = sorted(range(len(costs)), key=lambda j: costs[j])
    k = 0
    while k < len(buyers) and values[buyers[k]] >= costs[sellers[k]]:
        k += 1
    traded, payments = [0] * (len(values) + len(costs)), [0] * (len(values) + len(costs))
    for rank in range(k - 1):
        i, j = buyers[rank], len(values) + sellers[rank]
        traded[i], payments[i] = 1, values[buyers[k - 1]]
        traded[j], payments[j] = 1, costs[sellers[k - 1]]
    return traded, payments
