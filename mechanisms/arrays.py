"""Linear bidders as numpy arrays of floats: their ranking, the optimum, and coins in bulk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bidproof.tracing.coins import COIN_BITS, FixedCoins, seeded_bits
from bidproof.tracing.rng import Rng

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# A coin times this many options still fits 64 bits.
MOST_OPTIONS = 2 ** (64 - COIN_BITS)


def ranking(values: Floats) -> Indices:
    """From the highest value down, ties by index. It is much quicker than a stable argsort."""
    order = np.argsort(values)[::-1]
    ranked = values[order]
    differs = ranked[1:] != ranked[:-1]
    if differs.all():
        return order
    offsets = np.append(0, np.cumsum(differs)) * len(values)
    untied: Indices = np.sort(offsets + order) - offsets
    return untied


def greedy_optimum(values: Floats, budgets: Floats, supply: float = 1) -> float:
    """The optimal liquid welfare of ranked bidders. A budget may be infinite."""
    values = values[: np.count_nonzero(values)]
    wanted = budgets[: len(values)] / values
    k = int(np.searchsorted(np.cumsum(wanted), supply))
    rest = values[k] * (supply - wanted[:k].sum()) if k < len(values) else 0
    return float(budgets[:k].sum() + rest)


def approximate_optimum(values: Floats, budgets: Floats) -> float:
    """As in optimum.py, for ranked bidders: those who fit whole, or else the best single one."""
    values = values[: np.count_nonzero(values)]
    worth = np.minimum(values, budgets[: len(values)])
    fits = np.cumsum(worth / values) <= 1 + 1e-12
    return float(max(worth[fits].sum(), worth.max(initial=0)))


@dataclass(frozen=True)
class _Picked:
    """Many draws, recorded as one."""

    options: Sequence[Any]
    indices: Indices

    def __str__(self) -> str:
        names = [str(option) for option in self.options]
        return ", ".join([names[index] for index in self.indices.tolist()])


class ArrayRng(Rng):
    """The `rng` of a vectorized path. It reads the coins that the exact run reads."""

    def __init__(self, seed: int) -> None:
        coins = FixedCoins(seed=seed)
        super().__init__(lambda k: coins(k + self._unrecorded))
        self._seed, self._unrecorded = seed, 0

    def picks(self, options: Sequence[Any], count: int) -> Indices:
        """What `count` calls of `choice(options)` give, as positions in `options`."""
        if not 0 < len(options) <= MOST_OPTIONS:
            raise ValueError(f"picks takes from 1 to {MOST_OPTIONS} options")
        if len(options) == 1 or not count:
            return np.zeros(count, np.intp)
        first = len(self._draws) + self._unrecorded
        bits = seeded_bits(self._seed, np.arange(first, first + count, dtype=np.uint64))
        indices: Indices = (bits * len(options) >> COIN_BITS).astype(np.intp)
        self._draw(len(options), lambda _: _Picked(options, indices))
        self._unrecorded += count - 1
        return indices
