"""Tied bidders are all served, beyond the supply."""

import bidproof


@bidproof.mechanism(expect_refuted=["feasible"])
def tied_winners(values):
    """Everybody who bids the top price gets the whole good."""
    price, top = sorted(values)[-2:]
    allocation = [1 if value == top else 0 for value in values]
    return allocation, [share * price for share in allocation]


@bidproof.mechanism
def tied_winners_fixed(values):
    price, top = sorted(values)[-2:]
    allocation = [1 / values.count(top) if value == top else 0 for value in values]
    return allocation, [share * price for share in allocation]
