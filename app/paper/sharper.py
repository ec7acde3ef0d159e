"""Beyond the paper: a sharper analysis of Auction 2. docs/audit.md joins its steps.

OPT is 1. In an optimal allocation bidder i has the share y and the liquid value w <= α.
At a test price q >= β their surplus is u = max(0, w - q·y), and the surpluses sum to 1 - q or more.
A group that shuts out a bidder with a surplus has paid c = β(1/2 - α/q) times the other's optimum.
"""

from collections.abc import Callable
from typing import Any

from bidproof.exact import Real, brief, real
from bidproof.mechanisms.auctions.random_sampling import random_sampling, sampled_prices
from bidproof.mechanisms.auctions.random_sampling_tuned import random_sampling_tuned
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.optimum import optimum_of
from bidproof.mechanisms.settings import declared
from bidproof.mechanisms.valuations import Steps
from bidproof.properties.requirement import at_most

from .checks import Requirements, by_calculation, equal, for_all, parameters_of, prove
from .claim import PROVED, TESTED, Finding, Section, remarked, together
from .crowds import FEW, MANY, Script, equal_bidders_ratio, largest_part, on_crowds, splits, welfare
from .welfare import papers_guarantee

section = Section("Beyond the paper")
claim = section.claim

HALF, EXACT = real(1) / 2, real(1)
EQUAL_BIDDERS = 300
CONDITIONS = "As a bound on the auction it needs v(0) = 0, and that best shares exist."


def fixed_price(alpha: Real) -> Real:
    return HALF


def rising_price(alpha: Real) -> Real:
    return (13 + 20 * alpha) / 25


def sampling_guarantee(alpha: Real, beta: Real, q: Real, quality: Real = EXACT) -> Real:
    """A floor under the third branch, if its optimum reaches `quality` times the true one."""
    c = quality * beta * (HALF - alpha / q)
    total = 1 - q + c
    room, variance = total / 2 - c, (1 + c) * alpha * total / 4
    if q < beta or c <= 0 or room <= 0:
        return real(0)
    shortfall = min(variance / (4 * room), 27 * 3 * variance**2 / (256 * room**3))
    return max(real(0), c - shortfall)


def within(
    auction: Callable[..., Any], ratio: Real, price: Callable[[Real], Real], quality: Real = EXACT
) -> Finding:
    beta, gamma, mu = parameters_of(auction)

    def enough(alpha: Real) -> Requirements:
        sampled = sampling_guarantee(alpha, beta, price(alpha), quality)
        yield at_most(1 / ratio, mu / (3 * gamma**2) * alpha + (1 - mu) * sampled)

    return for_all(enough)


def optimal_shares(profile: Profile) -> list[Real]:
    """For bidders who are linear or want one lump: the lumps first, then the highest values."""
    bids, x, left = profile.bids, [real(0)] * len(profile), real(1)
    lumps = {i: v.points[-1][0] for i, v in enumerate(profile.valuations) if isinstance(v, Steps)}
    rest = dict(enumerate(bids))
    for i, lump in lumps.items():
        best = optimum_of(Profile(tuple(rest.values())), left)
        gain, others = rest.pop(i).liquid_value(lump), Profile(tuple(rest.values()))
        if lump <= left and gain + optimum_of(others, left - lump) == best:
            x[i], left = lump, left - lump
    for i in sorted(rest, key=lambda i: bids[i].value, reverse=True):
        x[i] = min(left, real(bids[i].budget) / bids[i].value)
        left -= x[i]
    return x


@claim("", PROVED, "The paper's own analysis gives 31.4 at β = 0.315, γ = 1.001, μ = 5/7.")
def retuned_analysis() -> Finding:
    def enough(alpha: Real) -> Requirements:
        guarantee = papers_guarantee(alpha, real(0.315), real(1.001), real(5) / 7)
        yield at_most(1 / real(31.4), guarantee)

    return for_all(enough)


@claim("", PROVED, "Step 1: for any γ, the Vickrey branches reach α/(3γ²).")
def sharper_vickrey() -> Finding:
    def top_two(gamma: Real, first: Real, second: Real) -> Requirements:
        if gamma > 1 and second <= first:
            marked_up = first if first >= gamma * second else 0
            # Each of the two is in S, with the other in T, a quarter of the time.
            revenue = second / gamma + (first / gamma if second >= first / gamma else 0)
            yield at_most(first / (3 * gamma**2), real(marked_up) / 3 + 2 * (revenue / 4) / 3)

    return for_all(top_two)


@claim("", PROVED, "Step 2: a bidder with a surplus u has y <= α/q, and gets u if offered y.")
def sharper_bidder() -> Finding:
    def small(w: Real, y: Real, q: Real, alpha: Real) -> Requirements:
        if q > 0 and q * y < w <= alpha:
            yield at_most(y, alpha / q)

    def served(w: Real, y: Real, q: Real, p: Real, budget: Real, gets: Real) -> Requirements:
        if p <= q and q * y < w <= budget:
            yield at_most(p * y, budget)  # So y is an option, and the best one is worth no less.
            if gets >= w - p * y:
                yield at_most(w - q * y, min(gets, budget))

    return together(for_all(small), for_all(served))


@claim("", PROVED, "Step 3: a split yields min(c, a(S), a(T)), where a = u + c·w.")
def sharper_groups() -> Finding:
    def both(c: Real, u_s: Real, u_t: Real, w_s: Real, opt_s: Real, opt_t: Real) -> Requirements:
        w_t = 1 - w_s
        if w_t >= 0 and opt_s >= w_s and opt_t >= w_t and u_s + u_t >= c:
            reached = min(u_s, c * opt_t) + min(u_t, c * opt_s)
            yield at_most(min(c, u_s + c * w_s, u_t + c * w_t), reached)

    return for_all(both)


@claim("", PROVED, "Step 4: each bidder keeps E[Z²] <= max(a)·sum(a)/4 and E[Z⁴] <= 3·E[Z²]².")
def sharper_moments() -> Finding:
    def expansion(z: Real, h: Real) -> Requirements:  # Both sides are even in z.
        yield from equal(((z + h) ** 2 + (z - h) ** 2) / 2, z**2 + h**2)
        yield from equal(((z + h) ** 4 + (z - h) ** 4) / 2, z**4 + 6 * z**2 * h**2 + h**4)

    def induction(second: Real, fourth: Real, a: Real, most: Real, total: Real) -> Requirements:
        if a <= most and second <= most * total / 4 and fourth <= 3 * second**2:
            h = a / 2
            yield at_most(second + h**2, most * (total + a) / 4)
            yield at_most(fourth + 6 * second * h**2 + h**4, 3 * (second + h**2) ** 2)

    return together(for_all(expansion), for_all(induction))


@claim("", PROVED, "Step 5: |Z| exceeds d by at most Z²/(4d), and by at most 27Z⁴/(256d³).")
def sharper_tail() -> Finding:
    def pointwise(z: Real, d: Real) -> Requirements:
        if d > 0:
            yield at_most(z - d, z**2 / (4 * d))
            yield at_most(z - d, 27 * z**4 / (256 * d**3))

    return for_all(pointwise)


@claim("", TESTED, "The bounds that steps 2 to 5 lead to hold on the code, split by split.")
def sharper_joined() -> Finding:
    def holds(profile: Profile) -> Requirements:
        best, alpha, y = optimum_of(profile), largest_part(profile), optimal_shares(profile)
        w = [bid.liquid_value(share) / best for bid, share in zip(profile.bids, y, strict=True)]
        yield from equal(sum(w), 1)
        for auction, q in ((random_sampling, HALF), (random_sampling_tuned, rising_price(alpha))):
            beta, every, total = parameters_of(auction)[0], splits(profile), real(0)
            c = beta * (HALF - alpha / q)
            a = [max(real(0), w[i] - q * y[i]) + c * w[i] for i in range(len(w))]
            for groups in every:
                reached = welfare(sampled_prices, profile, Script(groups), beta) / best
                in_s = sum(part for part, group in zip(a, groups, strict=True) if group == "S")
                yield at_most(min(c, in_s, sum(a) - in_s), reached)
                total += reached
            if len(profile) <= FEW:
                yield at_most(sampling_guarantee(alpha, beta, q), total / len(every))

    return together(on_crowds(holds), on_crowds(holds, MANY))


@claim("", PROVED, "Step 6: for random-sampling-tuned the bound is at least 1/16.5 at every α.")
def tuned_bound() -> Finding:
    claimed = real(declared(random_sampling_tuned).ratio)
    found = within(random_sampling_tuned, min(claimed, real(16.5)), rising_price)
    return remarked(found, CONDITIONS)


@claim("", PROVED, "random-sampling-tuned is truthful, within budgets and within 16.5.")
def tuned_theorem() -> Finding:
    found = prove(random_sampling_tuned, "truthful", "budget-feasible", "ratio", bidders="1-2")
    return remarked(
        found,
        "Up to 3 bidders the Vickrey branches alone give 16.5, so this is no evidence for more.",
    )


@claim("", PROVED, "Step 6: for the paper's parameters the bound is at least 3/70 at every α.")
def paper_bound() -> Finding:
    return remarked(within(random_sampling, real(70) / 3, fixed_price), CONDITIONS)


@claim("", PROVED, "Step 6: with 1/2 or 1/6 of the optimum, it is at least 3/140 or 1/140.")
def approximate_bound() -> Finding:
    return together(
        within(random_sampling, real(140) / 3, fixed_price, HALF),
        within(random_sampling, real(140), fixed_price, real(1) / 6),
    )


@claim("", PROVED, f"With the paper's parameters, {EQUAL_BIDDERS} equal bidders do worse than 22.")
def worse_than_22() -> Finding:
    ratio = equal_bidders_ratio(random_sampling, EQUAL_BIDDERS)
    evidence = f"With v = {EQUAL_BIDDERS} and B = 1 for all, the exact ratio is {brief(ratio)}."
    return by_calculation(ratio > 22, f"one instance with {EQUAL_BIDDERS} bidders", evidence)
