"""Adds up what a market's outcomes come to: one of them, all of them, or a sample."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bidproof.exact import Real, real
from bidproof.mechanisms.arrays import ArrayRng, Floats
from bidproof.mechanisms.bids import IllDefined, Outcome
from bidproof.mechanisms.lottery import CONFIDENCE, Lottery
from bidproof.tracing.coins import FixedCoins, every_toss

from .market import NOISE, ArrayMarket, ExactMarket, Market, exceeds
from .run_result import RunResult

_MEANS = ("allocation", "payments", "sold", "liquid_welfare", "revenue", "paid_out")


def single(market: ExactMarket, seed: int, floats: bool) -> RunResult:
    outcome = market.outcome(FixedCoins(seed=seed), floats)
    result = _exact(market, Lottery([(real(1), outcome)]))
    used = seed if market.mechanism.is_randomised else None
    return _noted(replace(result, seed=used, _draws=outcome.draws), market)


def enumerated(market: ExactMarket, floats: bool) -> RunResult:
    """Raises NotEnumerable."""
    tosses = every_toss(lambda coins: market.outcome(coins, floats))
    result = _exact(market, Lottery([(coins.probability, outcome) for coins, outcome in tosses]))
    return _noted(replace(result, expectation="exact"), market)


def on_arrays(market: ArrayMarket, seed: int) -> RunResult:
    rng = ArrayRng(seed)
    used = seed if market.mechanism.is_randomised else None
    return _noted(replace(_floats(market, rng), seed=used, _draws=rng._draws), market)


def sampled(
    market: ExactMarket | ArrayMarket, samples: int, because: str, floats: bool = False
) -> RunResult:
    """Means by Welford's method, so that memory does not grow with the sample."""
    means: dict[str, Any] = {}
    squares: dict[str, Any] = {}
    over_budget: set[int] = set()
    over_quantity: set[int] = set()
    for k in range(samples):
        if isinstance(market, ArrayMarket):
            one = _floats(market, ArrayRng(k))
        else:
            one = _exact(market, Lottery([(real(1), market.outcome(FixedCoins(seed=k), floats))]))
        over_budget.update(one.over_budget)
        over_quantity.update(one._over_quantity)
        for name, seen in _approximate(one).items():
            step = seen - means.get(name, 0)
            means[name] = means.get(name, 0) + step / (k + 1)
            squares[name] = squares.get(name, 0) + step * (seen - means[name])
    z = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    margins = {
        name: z * (total / (samples - 1) / samples) ** 0.5 for name, total in squares.items()
    }
    margins["share_sold"] = margins["sold"] / (market.supply.approximate() or 1)
    note = (
        f"These are means of {samples:,} sampled outcomes, with {CONFIDENCE:.0%} confidence "
        f"intervals, because {because}."
    )
    result = replace(
        one,
        **means,
        arithmetic="float",
        over_budget=sorted(over_budget),
        expectation="sampled",
        samples=samples,
        margins=margins,
        notes=(note,),
        _over_quantity=sorted(over_quantity),
    )
    return _noted(result, market)


def _exact(market: ExactMarket, lottery: Lottery) -> RunResult:
    outcomes = [outcome for _, outcome in lottery.branches]
    if len({outcome.payments is None for outcome in outcomes}) > 1:
        raise IllDefined("returns payments for some coins and none for others")
    allocation = [share * market.scale for share in _mean(lottery, "allocation")]
    payments = None if outcomes[0].payments is None else _mean(lottery, "payments")
    bought, rules = market.of_buyers(allocation), market.mechanism.market
    result = RunResult(
        market.mechanism.name,
        "exact",
        market.supply,
        allocation,
        payments,
        sum(allocation, real(0)) if bought is None else bought,
        lottery.expect(lambda outcome: market.welfare(outcome.allocation)),
        None if payments is None else market.of_buyers(payments),
        market.optimum,
        sorted({i for outcome in outcomes for i in _over_budget(market, outcome)}),
        market.bids,
        _over_quantity=sorted({i for outcome in outcomes for i in _over_quantity(market, outcome)}),
        paid_out=None if payments is None else market.of_sellers(payments),
        _welfare_name=None if rules.is_plain else rules.welfare_name,
    )
    if any(outcome.rounded for outcome in outcomes):
        return replace(result, arithmetic="float", **_approximate(result))
    return result


def _mean(lottery: Lottery, column: str) -> list[Real]:
    if len(lottery.branches) == 1:
        return list(getattr(lottery.branches[0][1], column))
    weighted = ([chance * x for x in getattr(each, column)] for chance, each in lottery.branches)
    return [sum(terms, real(0)) for terms in zip(*weighted, strict=True)]


def _over_budget(market: ExactMarket, outcome: Outcome) -> Iterable[int]:
    for i, (bid, paid) in enumerate(zip(market.truth.bids, outcome.payments or (), strict=False)):
        if bid.budget is not None and exceeds(paid, bid.budget, outcome.rounded):
            yield i


def _over_quantity(market: ExactMarket, outcome: Outcome) -> Iterable[int]:
    if market.bids.quantities is None:
        return
    for i, asked in enumerate(market.bids.quantities.exact):
        units = outcome.allocation[i] * market.scale
        if asked is not None and exceeds(units, asked, outcome.rounded):
            yield i


def _floats(market: ArrayMarket, rng: ArrayRng) -> RunResult:
    shares, payments = market.outcome(rng)
    allocation = shares * market.scale.approximate()
    quantities = market.bids.quantities
    return RunResult(
        market.mechanism.name,
        "float",
        market.supply,
        allocation,
        payments,
        float(allocation.sum()),
        market.welfare(shares),
        None if payments is None else float(payments.sum()),
        market.optimum,
        _above(payments, market.budgets),
        market.bids,
        _over_quantity=[] if quantities is None else _above(allocation, quantities.floats),
    )


def _above(amounts: Floats | None, limits: Floats | None) -> list[int]:
    if amounts is None or limits is None:
        return []
    return list(np.flatnonzero(amounts > limits * (1 + NOISE)).tolist())


def _approximate(result: RunResult) -> dict[str, Any]:
    def near(given: list[Real] | Real | Floats | float) -> Floats | float:
        if isinstance(given, list):
            return np.array([number.approximate() for number in given])
        return given.approximate() if isinstance(given, Real) else given

    return {name: near(given) for name in _MEANS if (given := getattr(result, name)) is not None}


def _noted(result: RunResult, market: Market) -> RunResult:
    notes, bids = [*result.notes, *market.notes], market.bids
    if market.has_budgets and not market.mechanism.has_budgets:
        notes.append("The mechanism ignores budgets; welfare and the optimum do not.")
    when = " for some coins" if result.expectation else ""
    if result.over_budget:
        notes.append(f"The payment is above the budget{when}: {bids.listed(result.over_budget)}.")
    is_plain = market.mechanism.market.is_plain  # Any other market has told what it breaks.
    if result._over_quantity and not {"quantities", "capacities"} & {
        *market.mechanism.domain.parts
    }:
        listed = bids.listed(result._over_quantity)
        notes.append(f"The share is above the quantity asked for{when}: {listed}.")
    if is_plain and exceeds(result.sold, result.supply, result.arithmetic == "float"):
        notes.append("The mechanism sells more than the supply.")
    if result.payments is None:
        advice = "; --payments myerson derives them" if is_plain else ""
        notes.append(f"The mechanism returns no payments{advice}.")
    for noun, column in (("share", result.allocation), ("payment", result.payments)):
        if bounded := _without_closed_form(column):
            notes.append(
                f"The {noun} has no closed form here, only bounds: {bids.listed(bounded)}."
            )
    return replace(result, notes=tuple(notes))


def _without_closed_form(column: Sequence[Real] | Floats | None) -> list[int]:
    if not isinstance(column, list):
        return []
    return [i for i, number in enumerate(column) if number.exact is None]
