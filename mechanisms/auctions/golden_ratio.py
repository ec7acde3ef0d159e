"""Auction 1 of Lu and Xiao: public budgets, linear values, liquid welfare within φ."""

from bidproof.exact import PHI, Real, real

from ..settings import mechanism
from .clearing_fast import fast_paths


def cut_off(values: list[Real], budgets: list[Real]) -> tuple[int, Real, Real]:
    """The paper's k, the sum of the first k budgets, and the value v[k+1] that comes next."""
    k, total = 0, real(0)
    for value, budget in zip(values, budgets, strict=True):
        if (total + budget) / PHI > value:  # Once this fails, it fails for everybody later.
            return k, total, value
        k, total = k + 1, total + budget
    return k, total, real(0)


def dual_price(values: list[Real], budgets: list[Real]) -> Real:
    """p0/φ, the price at which the paper bounds the optimum."""
    _, total, following = cut_off(values, budgets)
    return max(total / PHI, following)


@mechanism(
    name="golden-ratio",
    ranked=True,
    payments="myerson",
    ratio=PHI,
    price=dual_price,
    bidders="1-4",
    **fast_paths(PHI),
)
def golden_ratio(values: list[Real], budgets: list[Real]) -> list[Real]:
    """Lu and Xiao's auction for public budgets, within the golden ratio of the optimum."""
    k, total, following = cut_off(values, budgets)
    x = [real(0)] * len(values)
    if total / PHI >= following:  # Case I
        p0 = total
    else:  # Case II
        p0 = PHI * following
        x[k] = 1 / PHI - total / (PHI**2 * following)
    if p0 > 0:  # If every value is 0, nothing is sold.
        for i in range(k):
            x[i] = budgets[i] / p0 * min(values[i] / p0, real(1))
    return x
