"""Auction 2 of Lu and Xiao: private budgets, any valuations, liquid welfare within 34."""

from typing import Any

from bidproof.exact import Real, real, sqrt
from bidproof.tracing.rng import Rng

from ..optimum import approximate_optimum
from ..optimum import optimum as exact_optimum
from ..settings import mechanism
from ..valuations import Valuation
from . import random_sampling_fast as fast
from .single_item import Sale, capped_values, sale, top_two

BETA, GAMMA, MU = real(3) / 10, sqrt(real(10) / 9), real(5) / 7


def check_range(
    beta: Real = BETA, gamma: Real = GAMMA, mu: Real = MU, optimum: str = "exact"
) -> None:
    for name, value, holds, rule in (
        ("beta", beta, 0 < beta < 0.5, "strictly between 0 and 1/2"),
        ("gamma", gamma, gamma > 1, "above 1"),
        ("mu", mu, 0 <= mu <= 1, "between 0 and 1"),
        ("optimum", optimum, optimum in ("exact", "approximate"), "exact or approximate"),
    ):
        if not holds:
            raise ValueError(f"{name} must be {rule}, not {value}")


PRIVATE: dict[str, Any] = {"budgets": "private", "validate": check_range}


def split(count: int, rng: Rng) -> tuple[list[int], list[int]]:
    """The groups S and T, each in the order of the bidders."""
    partition = [rng.choice("ST") for _ in range(count)]
    s, t = ([i for i in range(count) if partition[i] == group] for group in "ST")
    return s, t


@mechanism(name="markup-vickrey", vectorized=fast.markup_vickrey, **PRIVATE)
def markup_vickrey(valuations: list[Valuation], budgets: list[Real], gamma: Real = GAMMA) -> Sale:
    """The first branch of random-sampling: sells only if the top bid leads by a factor γ."""
    bids = capped_values(valuations, budgets)
    top, runner_up = top_two(bids)
    winner = top if bids[top] >= gamma * runner_up else None
    return sale(len(bids), winner, valuations[top].demand(0), gamma * runner_up)


@mechanism(name="split-vickrey", vectorized=fast.split_vickrey, **PRIVATE)
def split_vickrey(
    valuations: list[Valuation], budgets: list[Real], rng: Rng, gamma: Real = GAMMA
) -> Sale:
    """The second branch: group S is offered the good at group T's top bid over γ."""
    s, t = split(len(budgets), rng)
    bids = capped_values(valuations, budgets)
    price = max((bids[i] for i in t), default=real(0)) / gamma
    for i in s:
        if bids[i] >= price:
            return sale(len(bids), i, valuations[i].demand(0), price)
    return sale(len(bids), None, real(0), price)


@mechanism(name="sampled-prices", vectorized=fast.sampled_prices, **PRIVATE)
def sampled_prices(
    valuations: list[Valuation],
    budgets: list[Real],
    rng: Rng,
    beta: Real = BETA,
    optimum: str = "exact",
) -> Sale:
    """The third branch: each group shares half of the good at β times the other's optimum."""
    s, t = split(len(budgets), rng)
    opt = exact_optimum if optimum == "exact" else approximate_optimum
    x, p = [real(0)] * len(budgets), [real(0)] * len(budgets)
    for buyers, others in ((s, t), (t, s)):
        if buyers:
            price = beta * opt([valuations[j] for j in others], [budgets[j] for j in others])
            left = real(1) / 2
            for i in buyers:
                x[i] = valuations[i].demand(price, left, budgets[i])
                p[i] = price * x[i]
                left -= x[i]
    return x, p


@mechanism(name="random-sampling", ratio=34, vectorized=fast.random_sampling, **PRIVATE)
def random_sampling(
    valuations: list[Valuation],
    budgets: list[Real],
    rng: Rng,
    beta: Real = BETA,
    gamma: Real = GAMMA,
    mu: Real = MU,
    optimum: str = "exact",
) -> Sale:
    """Lu and Xiao's auction for private budgets and any valuations, within 34 of the optimum."""
    branches = ["markup-vickrey", "split-vickrey", "sampled-prices"]
    [branch] = rng.choices(branches, weights=[mu / 3, 2 * mu / 3, 1 - mu])
    if branch == "markup-vickrey":
        return markup_vickrey(valuations, budgets, gamma)
    if branch == "split-vickrey":
        return split_vickrey(valuations, budgets, rng, gamma)
    return sampled_prices(valuations, budgets, rng, beta, optimum)
