"""Section 3.2: the steps of the paper's proof that Auction 2 is within 34."""

from itertools import pairwise, product

from bidproof.exact import Real, real
from bidproof.mechanisms.auctions.random_sampling import random_sampling, sampled_prices
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.optimum import optimum_of
from bidproof.mechanisms.valuations import PiecewiseLinear
from bidproof.properties.requirement import at_most
from bidproof.properties.trial import Trial

from .checks import (
    Requirements,
    equal,
    expected_welfare,
    for_all,
    lemma,
    lemma_on_average,
    no_sale,
    parameters_of,
    prove,
    try_on,
)
from .claim import PROVED, REFUTED, TESTED, Finding, Section, Weight, remarked
from .crowds import Script, largest_part, on_crowds, splits, welfare

section = Section("Private budgets: welfare")
claim = section.claim


def capped_demand(bid: Bid, price: Real) -> Real:
    """The paper's D(p). It lies at a corner of min(v, B)."""
    v, budget, whole = bid.valuation, real(bid.budget), real(1)
    corners = v.corners if isinstance(v, PiecewiseLinear) else [(real(0), v(0)), (whole, v(1))]
    shares = [x for x, _ in corners] + [whole]
    for (x0, y0), (x1, y1) in pairwise(corners):
        if y0 < budget < y1:
            shares.append(x0 + (x1 - x0) * (budget - y0) / (y1 - y0))
    return max((bid.liquid_value(x) - price * x, x) for x in shares)[1]


def balance(alpha: Real, beta: Real) -> Real:
    """The paper's bound on the chance that both groups have enough demand."""
    return 1 - alpha * (1 - beta) / real((1 - 2 * beta) ** 2)


def sampling_part(alpha: Real, beta: Real) -> Real:
    """What Lemma 3.10 promises of the third branch, as a part of OPT."""
    return balance(alpha, beta) * (real(1) / 2 - alpha / beta) * beta


def papers_guarantee(alpha: Real, beta: Real, gamma: Real, mu: Real) -> Real:
    """Lemmas 3.5 and 3.10 together, the latter only where it holds."""
    sampled = max(real(0), sampling_part(alpha, beta)) if alpha <= beta / 2 else 0
    return real(mu / (3 * gamma**2) * alpha + (1 - mu) * sampled)


@claim(
    "Lemma 3.4",
    PROVED,
    "With private budgets, a truthful, budget-feasible auction has liquid welfare >= revenue.",
)
def revenue_as_written() -> Finding:
    def per_bidder(
        value: Real, budget: Real, payment: Real, lie_value: Real, lie_payment: Real
    ) -> Requirements:
        # The lie is a budget of ε, below any loss. Money that it earns counts into its value.
        loss = payment - value
        epsilon = min(budget, loss / 2) if loss > 0 else budget
        is_budget_feasible = payment <= budget and lie_payment <= epsilon
        is_truthful = value - payment >= lie_value - lie_payment
        if is_budget_feasible and is_truthful:
            yield at_most(payment, min(value, budget))

    return for_all(per_bidder)


@claim(
    "Lemma 3.4",
    PROVED,
    "A bidder who pays within both value and budget has a liquid value that covers the payment.",
)
def revenue_bound() -> Finding:
    def per_bidder(value: Real, budget: Real, payment: Real) -> Requirements:
        if value - payment >= 0 and payment <= budget:
            yield at_most(payment, min(value, budget))

    return for_all(per_bidder)


@claim("Lemma 3.5", PROVED, "The Vickrey branches reach 3/10 of the largest min(v, B).")
def vickrey_part() -> Finding:
    @lemma_on_average
    def three_tenths(trial: Trial) -> Requirements:
        largest = max(bid.liquid_value(real(1)) for bid in trial.profile.bids)
        yield at_most(largest * 3 / 10, expected_welfare(trial))

    return prove(random_sampling, three_tenths, bidders="1-3", parameters={"mu": 1})


@claim("Lemma 3.6", PROVED, "Offered at least D(p) at price p or less, a bidder takes that much.")
def demand_lemma() -> Finding:
    # The paper states it at price p, and then uses it at lower prices.
    @lemma
    def takes_enough(trial: Trial) -> Requirements:
        bid, *others = trial.profile.bids  # Their budgets serve as the lemma's other numbers.
        price, lower, offer = (real(other.budget) for other in others)
        if lower <= price and (wanted := capped_demand(bid, price)) <= offer <= 1:
            yield at_most(wanted, bid.valuation.demand(lower, offer, bid.budget))

    found = prove(no_sale, takes_enough, bidders="4")
    return Finding(found.verdict, found.scope.replace("4 bidders", "each bidder"), found.evidence)


@claim("Lemma 3.7", PROVED, "At any price p, the demands D(p) are worth at least OPT - p.")
def demand_welfare() -> Finding:
    @lemma
    def worth_enough(trial: Trial) -> Requirements:
        *bids, last = trial.profile.bids  # The last value serves as the price.
        price = last.valuation(1)
        worth = sum(bid.liquid_value(capped_demand(bid, price)) for bid in bids)
        yield at_most(optimum_of(Profile(tuple(bids))) - price, worth)

    found = prove(no_sale, worth_enough, bidders="2-3")
    return Finding(found.verdict, found.scope.replace("2-3", "1-2"), found.evidence)


@claim("Lemma 3.8", PROVED, "For any split, OPT(S) and OPT(T) are at most OPT, and sum to as much.")
def split_optimum() -> Finding:
    @lemma
    def subadditive(trial: Trial) -> Requirements:
        bids, whole = trial.profile.bids, optimum_of(trial.profile)
        for rest in product("ST", repeat=len(bids) - 1):
            pairs = list(zip(bids, ("S", *rest), strict=True))
            s, t = (optimum_of(Profile(tuple(b for b, g in pairs if g == side))) for side in "ST")
            yield from (at_most(s, whole), at_most(t, whole), at_most(whole, s + t))

    return prove(no_sale, subadditive, bidders="2-3")


@claim("Lemma 3.9", PROVED, "The variance is at most αW/4, which gives the stated tail bound.")
def variance_bound() -> Finding:
    def arithmetic(alpha: Real, beta: Real, w: Real, part: Real) -> Requirements:
        if 0 < beta < real(1) / 2 and w >= 1 - beta and part <= alpha:  # OPT is 1.
            yield at_most(part**2 / 2 - (part / 2) ** 2, alpha * part / 4)
            yield at_most(balance(alpha, beta), 1 - (alpha * w / 4) / ((w - beta) / 2) ** 2)

    return for_all(arithmetic)


@claim("Lemma 3.9", TESTED, "Both groups demand βOPT/2 with chance 1 - α(1 - β)/(1 - 2β)² or more.")
def balanced_groups() -> Finding:
    beta, _, _ = parameters_of(random_sampling)

    def likely(profile: Profile) -> Requirements:
        best, every = optimum_of(profile), splits(profile)
        parts = [bid.liquid_value(capped_demand(bid, beta * best)) / best for bid in profile.bids]
        in_s = (sum(w for w, g in zip(parts, each, strict=True) if g == "S") for each in every)
        good = sum(beta / 2 <= w <= sum(parts) - beta / 2 for w in in_s)
        if (promised := balance(max(parts), beta)) > 0:
            yield at_most(promised, real(good) / len(every))

    return on_crowds(likely)


@claim(
    "Lemma 3.10",
    REFUTED,
    "For every α, the sampling branch reaches the lemma's product.",
    weight=Weight.ERROR,
)
def sampling_as_written() -> Finding:
    beta, _, mu = parameters_of(random_sampling)

    @lemma_on_average
    def reaches(trial: Trial) -> Requirements:
        promised = sampling_part(largest_part(trial.profile), beta) * optimum_of(trial.profile)
        complaint = "Weighted by 1 - μ, the lemma promises {low} and the branch gives {high}."
        yield at_most((1 - mu) * promised, (1 - mu) * expected_welfare(trial), complaint)

    return try_on(sampled_prices, reaches, Profile.of([1], [1]))


@claim(
    "Lemma 3.10",
    TESTED,
    "For α <= β/2, the sampling branch reaches the lemma's product.",
    corrects="sampling-as-written",
)
def sampling_lemma() -> Finding:
    beta, _, _ = parameters_of(random_sampling)

    def reaches(profile: Profile) -> Requirements:
        if (alpha := largest_part(profile)) <= beta / 2:
            each = [welfare(sampled_prices, profile, Script(groups)) for groups in splits(profile)]
            yield at_most(sampling_part(alpha, beta) * optimum_of(profile) * len(each), sum(each))

    return on_crowds(reaches)


@claim("Lemma 3.11", PROVED, "The bound is 5α²/4 - 29α/112 + 3/70, which stays above 1/34.")
def final_polynomial() -> Finding:
    beta, gamma, mu = parameters_of(random_sampling)

    def above(alpha: Real) -> Requirements:
        polynomial = 5 * alpha**2 / 4 - 29 * alpha / 112 + real(3) / 70
        both = mu / (3 * gamma**2) * alpha + (1 - mu) * sampling_part(alpha, beta)
        yield from equal(both, polynomial)
        yield at_most(real(1) / 34, polynomial)
        yield at_most(real(1) / 34, papers_guarantee(alpha, beta, gamma, mu))  # As corrected.

    return for_all(above)


@claim("Theorem 3.1", PROVED, "Auction 2 reaches at least OPT/34 in expectation.")
def sampling_ratio() -> Finding:
    found = prove(random_sampling, "ratio", bidders="1-2", ratio=34)
    return remarked(found, "Up to 7 bidders the Vickrey branches alone give 34.")
