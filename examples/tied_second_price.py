"""A tie for first place gives the wrong second price."""

import bidproof


def sell(values, price):
    winner = values.index(max(values))
    allocation = [1 if i == winner else 0 for i in range(len(values))]
    return allocation, [share * price for share in allocation]


@bidproof.mechanism(expect_refuted=["truthful"])
def tied_second_price(values):
    """Looks for the best bid below the top one, and so skips a tied rival."""
    lower = [value for value in values if value < max(values)]
    return sell(values, max(lower, default=0))


@bidproof.mechanism
def tied_second_price_fixed(values):
    return sell(values, sorted(values)[-2])
