"""Greedy allocation with VCG payments overcharges. Each bidder takes their whole order or none."""

from itertools import product

import bidproof

SUPPLY, ORDERS = 2, (1, 2, 1)


def welfare(values, allocation):
    return sum(value * units for value, units in zip(values, allocation, strict=True))


def greedy(values, orders):
    allocation = [0] * len(values)
    for i in sorted(range(len(values)), key=lambda i: values[i], reverse=True):
        if sum(allocation) + orders[i] <= SUPPLY:
            allocation[i] = orders[i]
    return allocation


def optimal(values, orders):
    fitting = [x for x in product(*((0, units) for units in orders)) if sum(x) <= SUPPLY]
    return max(fitting, key=lambda allocation: welfare(values, allocation))


def with_vcg_payments(rule, values):
    """Each bidder pays what the others lose by their taking part."""
    orders = ORDERS[: len(values)]
    allocation, payments = rule(values, orders), []
    for i, value in enumerate(values):
        without = rule(values, orders[:i] + (0,) + orders[i + 1 :])
        others_get = welfare(values, allocation) - value * allocation[i]
        payments.append(welfare(values, without) - others_get)
    return allocation, payments


@bidproof.mechanism(supply=SUPPLY, expect_refuted=["individually-rational", "truthful"])
def greedy_vcg(values):
    """VCG's guarantees need the best allocation, which the greedy one is not."""
    return with_vcg_payments(greedy, values)


@bidproof.mechanism(supply=SUPPLY)
def greedy_vcg_fixed(values):
    return with_vcg_payments(optimal, values)
