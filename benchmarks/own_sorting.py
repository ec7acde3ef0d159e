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


def auction_1(values, budgets):
    """The allocation of Lu and Xiao's Auction 1."""
    n = len(values)
    order = sorted(range(n), key=lambda i: values[i], reverse=True)
    k, total = 0, 0
    while k < n and total + budgets[order[k]] <= PHI * values[order[k]]:
        total += budgets[order[k]]
        k += 1
    following = values[order[k]] if k < n else 0
    p0 = max(total, PHI * following)
    x = [0] * n
    if p0 > 0:
        for i in order[:k]:
            x[i] = budgets[i] / p0 * min(values[i] / p0, 1)
        if total < p0:
            x[order[k]] = 1 / PHI - total / (PHI * p0)
    return x
