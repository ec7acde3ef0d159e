"""Section 2: what the paper says about Auction 1, checked on the code of `golden-ratio`."""

from itertools import accumulate

from bidproof.exact import PHI, Real, real
from bidproof.mechanisms.auctions.golden_ratio import cut_off, golden_ratio
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.optimum import optimum, optimum_of
from bidproof.properties.requirement import at_most
from bidproof.properties.trial import Trial

from .checks import Requirements, equal, for_all, lemma, no_sale, prove, try_on
from .claim import PROVED, REFUTED, Finding, Section, Weight, given, together

section = Section("Public budgets")
claim = section.claim


def entry_fee(values: list[Real], budgets: list[Real]) -> tuple[list[Real], list[Real]]:
    """Takes everybody's public budget, and gives nothing."""
    return [real(0)] * len(values), budgets


def ranked(trial: Trial) -> tuple[list[Real], list[Real]]:
    bids = sorted(trial.profile.bids, key=lambda bid: bid.value, reverse=True)
    return [bid.value for bid in bids], [real(bid.budget) for bid in bids]


@claim(
    "Lemma 2.1",
    REFUTED,
    "Every truthful auction charges v·x less the area under x.",
    weight=Weight.SLIP,
)
def myerson_as_written() -> Finding:
    @lemma
    def pays_by_the_formula(trial: Trial) -> Requirements:
        complaint = "The auction is truthful, and charges {low} where the formula gives {high}."
        yield at_most(trial.payments[0], 0, complaint)  # The share is 0 at every value.

    witness = try_on(entry_fee, pays_by_the_formula, Profile.of([1], [1]))
    return given(prove(entry_fee, "truthful", bidders="1"), witness)


@claim(
    "Lemma 2.1",
    PROVED,
    "Truthfulness makes shares rise, and fixes differences of payments only.",
    corrects="myerson-as-written",
)
def myerson_differences() -> Finding:
    def two_types(u: Real, w: Real, x_u: Real, x_w: Real, p_u: Real, p_w: Real) -> Requirements:
        if u < w and u * x_u - p_u >= u * x_w - p_w and w * x_w - p_w >= w * x_u - p_u:
            yield at_most(x_u, x_w)
            yield at_most(u * (x_w - x_u), p_w - p_u)
            yield at_most(p_w - p_u, w * (x_w - x_u))

    return for_all(two_types)


@claim(
    "Auction 1", REFUTED, "Some k from 1 to n has (B1 + ... + Bk)/φ <= vk.", weight=Weight.OMISSION
)
def cut_off_as_written() -> Finding:
    @lemma
    def some_k(trial: Trial) -> Requirements:
        values, budgets = ranked(trial)
        least = min(total / PHI - v for v, total in zip(values, accumulate(budgets), strict=True))
        yield at_most(least, 0, "Every k misses by at least {excess}.")

    return try_on(golden_ratio, some_k, Profile.of([1], [10]))


@claim(
    "Auction 1",
    PROVED,
    "With k = 0 allowed, the auction is defined and sells at most one unit.",
    corrects="cut-off-as-written",
)
def golden_feasible() -> Finding:
    return prove(golden_ratio, "well-defined", "feasible", bidders="1+")


@claim("Section 2", PROVED, "The first k values are at least p0/φ, and the others at most that.")
def golden_order() -> Finding:
    @lemma
    def split_by_price(trial: Trial) -> Requirements:
        values, budgets = ranked(trial)
        k, total, following = cut_off(values, budgets)
        price = max(total, PHI * following) / PHI
        yield from (at_most(price, value) for value in values[:k])
        yield from (at_most(value, price) for value in values[k:])

    return prove(no_sale, split_by_price, bidders="1-3", valuations="linear")


@claim("Theorem 2.2", PROVED, "Auction 1 is truthful.")
def golden_truthful() -> Finding:
    return prove(golden_ratio, "truthful", bidders="1+")


@claim("Lemma 2.3", PROVED, "In Auction 1 a higher value never gets a smaller share.")
def golden_monotone() -> Finding:
    return prove(golden_ratio, "monotone", bidders="1+")


@claim("Lemma 2.4", PROVED, "In Auction 1 nobody pays more than their budget.")
def golden_budgets() -> Finding:
    return prove(golden_ratio, "budget-feasible", bidders="1+")


@claim("Lemma 2.5", PROVED, "No allocation beats serving the highest values first.")
def greedy_optimum() -> Finding:
    def two(v1: Real, v2: Real, b1: Real, b2: Real, x1: Real, x2: Real) -> Requirements:
        if x1 + x2 <= 1:
            yield at_most(min(v1 * x1, b1) + min(v2 * x2, b2), optimum([v1, v2], [b1, b2]))

    def one_bidder(v: Real, b: Real, x: Real, price: Real) -> Requirements:
        # At the last served value as the price, each greedy share has the most surplus.
        greedy = b / v if v > price else 0
        yield at_most(min(v * x, b) - price * x, min(v * greedy, b) - price * greedy)

    return together(for_all(two, "2 bidders"), for_all(one_bidder))


@claim("Bound (1)", PROVED, "For each j, OPT <= B1 + ... + Bj + v(j+1)·(1 - B1/v1 - ... - Bj/vj).")
def optimum_bound() -> Finding:
    @lemma
    def bounded(trial: Trial) -> Requirements:
        values, budgets = ranked(trial)
        for j in range(1, len(values)):
            if values[j - 1] > 0:
                left = 1 - sum(b / v for v, b in zip(values[:j], budgets[:j], strict=True))
                yield at_most(optimum_of(trial.profile), sum(budgets[:j]) + values[j] * left)

    return prove(no_sale, bounded, bidders="2-3", valuations="linear")


@claim("Lemma 2.6", PROVED, "Auction 1 reaches at least OPT/φ.")
def golden_ratio_bound() -> Finding:
    return prove(golden_ratio, "ratio", bidders="1+", ratio=PHI)


@claim("Lemma 2.6, case I", PROVED, "For t from 1/φ to 1, t² >= (φ - 1/(φt))/φ.")
def case_one() -> Finding:
    def per_bidder(t: Real) -> Requirements:
        if 1 / PHI <= t <= 1:
            yield at_most((PHI - 1 / (PHI * t)) / PHI, t**2)
            yield at_most(3 / PHI - 2 * PHI * t, 0)  # The sign of the paper's f'.

    return for_all(per_bidder)


@claim(
    "Lemma 2.6, case II",
    REFUTED,
    "In case II the liquid welfare is strictly above OPT/φ.",
    weight=Weight.SLIP,
)
def case_two_strict() -> Finding:
    @lemma
    def strictly_above(trial: Trial) -> Requirements:
        _, total, following = cut_off(*ranked(trial))
        welfare = trial.profile.liquid_welfare(trial.allocation)
        if total / PHI < following and PHI * welfare <= optimum_of(trial.profile):
            yield at_most(welfare, 0, "This is case II, and the welfare {low} is not above OPT/φ.")

    # Here k is 1, so the witness does not lean on the repair that allows k = 0.
    return try_on(golden_ratio, strictly_above, Profile.of([1, 1], [1, 10]))


@claim(
    "Lemma 2.6, case II",
    PROVED,
    "For t from 1/φ to 1, t² - 1/φ² >= (1 - 1/(φt))/φ; and 1 - 1/φ² equals 1/φ.",
    corrects="case-two-strict",
)
def case_two() -> Finding:
    def per_bidder(t: Real) -> Requirements:
        if 1 / PHI <= t <= 1:
            yield at_most((1 - 1 / (PHI * t)) / PHI, t**2 - 1 / PHI**2)
            yield from equal(1 - 1 / PHI**2, 1 / PHI)

    return for_all(per_bidder)


@claim("Example 2.7", PROVED, "On v = (1, 1/φ), B = (ε, 1 - ε) the ratio tends to φ.")
def golden_tight() -> Finding:
    def example(epsilon: Real) -> Requirements:
        if 0 < epsilon < 1:
            values, budgets = [real(1), 1 / PHI], [epsilon, 1 - epsilon]
            welfare = Profile.of(values, budgets).liquid_welfare(golden_ratio(values, budgets))
            best = optimum(values, budgets)
            yield from equal(welfare, epsilon + (1 - epsilon) / PHI**2)
            yield from equal(best, epsilon + (1 - epsilon) / PHI)
            yield at_most(PHI - 2 * epsilon, best / welfare)

    return for_all(example, "2 bidders, every ε")
