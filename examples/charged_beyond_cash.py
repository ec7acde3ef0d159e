"""A winner is charged beyond their cash."""

import bidproof


def second_price(bids):
    winner, price = bids.index(max(bids)), sorted(bids)[-2]
    allocation = [1 if i == winner else 0 for i in range(len(bids))]
    return allocation, [share * price for share in allocation]


@bidproof.mechanism(expect_refuted=["budget-feasible", "individually-rational", "truthful"])
def charged_beyond_cash(values, budgets):
    """Never looks at what the winner can pay."""
    return second_price(values)


@bidproof.mechanism
def charged_beyond_cash_fixed(values, budgets):
    bids = [min(value, cash) for value, cash in zip(values, budgets, strict=True)]
    return second_price(bids)
