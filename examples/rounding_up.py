"""Rounding up oversells. Whole lots are shared in proportion to the bids."""

import math

import bidproof

LOTS = 3


@bidproof.mechanism(supply=LOTS, min_value=1, expect_refuted=["feasible"])
def rounding_up(values):
    """Rounds up, so that no bidder goes without."""
    return [math.ceil(LOTS * value / sum(values)) for value in values]


@bidproof.mechanism(supply=LOTS, min_value=1)
def rounding_up_fixed(values):
    return [math.floor(LOTS * value / sum(values)) for value in values]
