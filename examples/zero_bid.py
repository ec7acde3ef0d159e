"""A zero bid is taken for no bid. The house rule that this breaks is a property of our own."""

import bidproof


@bidproof.define_property("always-sells")
def always_sells(trial):
    """There is no reserve, so the good goes to somebody."""
    yield bidproof.at_most(1, sum(trial.allocation), "The good stays unsold.")


CLAIMS = [always_sells, "feasible", "truthful", "individually-rational"]


def second_price(values, bidders):
    order = sorted(bidders, key=lambda i: values[i], reverse=True)
    price = values[order[1]] if len(order) > 1 else 0
    allocation = [1 if i in order[:1] else 0 for i in range(len(values))]
    return allocation, [share * price for share in allocation]


@bidproof.mechanism(properties=CLAIMS, expect_refuted=["always-sells"])
def zero_bid(values):
    """`if bid` is meant to skip None, and skips 0 as well."""
    return second_price(values, [i for i, bid in enumerate(values) if bid])


@bidproof.mechanism(properties=CLAIMS)
def zero_bid_fixed(values):
    return second_price(values, [i for i, bid in enumerate(values) if bid is not None])
