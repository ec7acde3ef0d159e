"""The uniform-price auction after Dobzinski and Paes Leme: golden-ratio with 1 in place of φ."""

from bidproof.exact import Real, real

from ..settings import mechanism
from .clearing_fast import fast_paths


def clearing(values: list[Real], budgets: list[Real]) -> tuple[int, Real]:
    """How many bidders spend their whole budget, and the price at which the market clears."""
    k, total = 0, real(0)
    for value, budget in zip(values, budgets, strict=True):
        if total + budget > value:
            return k, max(total, value)
        k, total = k + 1, total + budget
    return k, total


def clearing_price(values: list[Real], budgets: list[Real]) -> Real:
    return clearing(values, budgets)[1]


@mechanism(
    name="uniform-price",
    ranked=True,
    payments="myerson",
    ratio=2,
    price=clearing_price,
    bidders="1-4",
    **fast_paths(real(1)),
)
def uniform_price(values: list[Real], budgets: list[Real]) -> list[Real]:
    """Shares at the market-clearing price, for public budgets, within 2 of the optimum."""
    k, price = clearing(values, budgets)
    x = [real(0)] * len(values)
    if price > 0:  # If every value is 0, nothing is sold.
        x[:k] = [budget / price for budget in budgets[:k]]
        if k < len(values):  # The next bidder takes the rest, if the price is their value.
            x[k] = 1 - sum(x, real(0))
    return x
