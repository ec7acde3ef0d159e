"""Random mechanisms that round bids or take their roots, as text that runs without bidproof."""

import random
from fractions import Fraction

from random_mechanisms import Generated

# Exact on Fractions, and on the floats that a root gives of the squares that brute force bids.
_ROUNDINGS = (
    "({x}) // {c}",
    "({x}) // {c} * {c}",
    "({x}) % {c}",
    "-(-({x}) // {c})",
    "({x}) % -{c}",
    "math.floor(F(1, {c}) * ({x}))",
    "math.ceil(F(1, {c}) * ({x})) * {c}",
    "round(F(1, {c}) * ({x}))",
    "round(F(1, 2) * ({x})) * 2",
    "int(F(1, {c}) * ({x}))",
)
_ROOTS = ("math.sqrt({x})", "({x}) ** 0.5", "math.floor(math.sqrt({x}))")
_AMOUNTS = ("own", "own", "other", "other", "own + other", "own - other", "3 * own + 1")

_SOURCE = """\
import math
from fractions import Fraction as F


def auction(values):
    shares, payments = [], []
    for i, own in enumerate(values):
        other = values[1 - i]
        wins = {wins}
        shares.append({share})
        payments.append({payment})
    return shares, payments
"""


def generate(seed):
    rng = random.Random(seed)
    has_roots = seed % 4 == 3

    def rounded(amount=None):
        if has_roots:
            return rng.choice(_ROOTS).format(x=amount or rng.choice(("own", "other")))
        amount = amount or rng.choice(_AMOUNTS)
        if rng.random() < 0.15:
            amount = rounded(amount)
        return rng.choice(_ROUNDINGS).format(x=amount, c=rng.choice((2, 3, 5)))

    score = rounded("{0}")
    own, other = score.format("own"), score.format("other")
    wins = rng.choice(
        (
            "own > other or own == other and i == 0",
            f"{own} > {other}",
            f"{own} >= {other} + i",
            f"own >= {rounded('other')}",
        )
    )
    supply, share = rng.choice(
        (
            (1, "1 if wins else 0"),
            (1, "1 if wins else 0"),
            (20, f"min(10, {rounded()})"),
            (20, f"{rounded('own')} if wins else 0"),
            (20, "20 * own // (own + other + 1)"),
            (20, "-(-20 * own // (own + other + 1))"),
        )
    )
    price = rng.choice(("other", own, other, rounded("other"), rounded()))
    settings = {"supply": supply, "whole": rng.random() < 0.5, "ranked": rng.random() < 0.3}
    if rng.random() < 0.4:
        settings["max_value"] = rng.choice((12, 60, 10**18))
    amounts = (0, 1, 4, 9, 16, 25, "1/4", "9/4") if has_roots else (*range(11), "5/2", "7/2", 15)
    source = _SOURCE.format(wins=wins, share=share, payment=f"{price} if wins else 0")
    constants = tuple(map(Fraction, amounts))
    return Generated(source, 2, settings, constants, False, has_payments=True, has_rng=False)
