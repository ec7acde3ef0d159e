"""random-sampling and its branches on numpy arrays of linear values.

numpy is imported inside the functions, so that only a run on arrays pays for it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from bidproof.exact import real

if TYPE_CHECKING:
    from ..arrays import ArrayRng, Floats

    Sale = tuple[Floats, Floats]

# A bid this close below a price meets it: 0.1 * 30 is above 3 in floats, and ties must stay ties.
MEETS = 1 - 1e-12


def _sale(count: int, winner: int | None, price: float) -> Sale:
    import numpy as np

    x = np.zeros(count)
    if winner is not None:
        x[winner] = 1
    return x, x * price


def markup_vickrey(values: Floats, budgets: Floats, gamma: float) -> Sale:
    bids = values.clip(max=budgets)
    top = int(bids.argmax())
    runner_up = max(bids[:top].max(initial=0), bids[top + 1 :].max(initial=0))
    price = gamma * runner_up
    return _sale(len(bids), top if bids[top] >= price * MEETS else None, price)


def split_vickrey(values: Floats, budgets: Floats, rng: ArrayRng, gamma: float) -> Sale:
    partition = rng.picks("ST", len(values))
    bids = values.clip(max=budgets)
    price = bids[partition == 1].max(initial=0) / gamma
    takers = (partition == 0) & (bids >= price * MEETS)
    return _sale(len(bids), int(takers.argmax()) if takers.any() else None, price)


def sampled_prices(
    values: Floats, budgets: Floats, rng: ArrayRng, beta: float, optimum: str
) -> Sale:
    import numpy as np

    from ..arrays import approximate_optimum, greedy_optimum, ranking

    partition = rng.picks("ST", len(values))
    opt = greedy_optimum if optimum == "exact" else approximate_optimum
    order = ranking(values)
    x, paid = np.zeros(len(values)), np.zeros(len(values))
    for group in (0, 1):
        others = order[partition[order] != group]
        price = beta * opt(values[others], budgets[others])
        buyers = np.flatnonzero((partition == group) & (values >= price * MEETS))
        wanted = np.minimum(budgets[buyers] / price, 0.5) if price else np.full(len(buyers), 0.5)
        left = 0.5 - np.append(0, np.cumsum(wanted))[:-1]
        x[buyers] = np.where(left > 1 - MEETS, np.minimum(wanted, left), 0)
        paid[buyers] = price * x[buyers]
    return x, paid


def random_sampling(
    values: Floats,
    budgets: Floats,
    rng: ArrayRng,
    beta: float,
    gamma: float,
    mu: float,
    optimum: str,
) -> Sale:
    branches = ["markup-vickrey", "split-vickrey", "sampled-prices"]
    [branch] = rng.choices(branches, weights=[real(mu) / 3, 2 * real(mu) / 3, 1 - real(mu)])
    if branch == "markup-vickrey":
        return markup_vickrey(values, budgets, gamma)
    if branch == "split-vickrey":
        return split_vickrey(values, budgets, rng, gamma)
    return sampled_prices(values, budgets, rng, beta, optimum)
