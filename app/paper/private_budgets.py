"""Section 3.1: the incentives of Auction 2, checked on the code of `random-sampling`."""

from bidproof.exact import Real, real
from bidproof.mechanisms.auctions.random_sampling import random_sampling, split_vickrey
from bidproof.mechanisms.auctions.single_item import capped_values, capped_vickrey
from bidproof.mechanisms.bids import Bid, Profile
from bidproof.mechanisms.valuations import Linear
from bidproof.properties.requirement import at_most
from bidproof.properties.trial import Trial

from .checks import Requirements, for_all, lemma, parameters_of, prove, try_on
from .claim import PROVED, REFUTED, TESTED, Finding, Section, Weight, given

section = Section("Private budgets: incentives")
claim = section.claim


@claim("Section 3.1", PROVED, "Vickrey's auction on min(v, B) is not truthful at v = 2, B = 1.")
def vickrey_counterexample() -> Finding:
    lie = 1, Bid(Linear(2), real(3) / 2)
    found = try_on(capped_vickrey, "truthful", Profile.of([2, 2], [1, 1]), lie)
    verdict = {REFUTED: PROVED, TESTED: REFUTED}.get(found.verdict, found.verdict)
    return Finding(verdict, "the paper's instance", found.evidence)


@claim(
    "Auction 2",
    REFUTED,
    "Every non-decreasing valuation has a most profitable share.",
    weight=Weight.UNSTATED_CONDITION,
)
def demand_as_written() -> Finding:
    def profit(share: Real) -> Real:
        return (1 if share > real(1) / 4 else 0) - share

    def is_beaten(x: Real) -> Requirements:
        if x <= real(1) / 2:
            better = (x + real(1) / 4) / 2 if x > real(1) / 4 else real(1) / 2
            yield at_most(better, real(1) / 2)
            yield at_most(int(profit(better) <= profit(x)), 0)

    story = (
        "Let v(x) be 1 for x > 1/4, and else 0. At price 1, with half of the good on offer,\n"
        "z3 proved that every share is strictly beaten by another."
    )
    return given(for_all(is_beaten), Finding(REFUTED, "a witness with 1 bidder", story))


@claim(
    "Auction 2",
    PROVED,
    "If valuations take the upper value at a jump, the auction is defined and feasible.",
    corrects="demand-as-written",
)
def sampling_feasible() -> Finding:
    return prove(random_sampling, "well-defined", "feasible", bidders="1-3")


@claim(
    "Lemma 3.2",
    REFUTED,
    "Auction 2 is universally truthful, whatever the budgets.",
    weight=Weight.UNSTATED_CONDITION,
)
def truthful_as_written() -> Finding:
    profile, lie = Profile.of([5, 5], [0, 0]), (1, Bid(Linear(5), real(1)))
    return try_on(random_sampling, "truthful", profile, lie, zero_budgets=True)


@claim(
    "Lemma 3.2",
    PROVED,
    "Auction 2 is universally truthful if budgets are above 0.",
    corrects="truthful-as-written",
)
def sampling_truthful() -> Finding:
    return prove(random_sampling, "truthful", bidders="1-3")


@claim(
    "Lemma 3.3, proof",
    REFUTED,
    "In the second Vickrey branch, γ times the price is within B.",
    weight=Weight.SLIP,
)
def stray_gamma() -> Finding:
    _, gamma, _ = parameters_of(random_sampling)

    @lemma
    def with_gamma(trial: Trial) -> Requirements:
        bids = capped_values(trial.profile.valuations, trial.budgets or [])
        for payment, bid in zip(trial.payments, bids, strict=True):
            yield at_most(gamma * payment, bid, "γ times the price is {low}, above {high}.")

    return try_on(split_vickrey, with_gamma, Profile.of([20, 20], [19, 20]))


@claim(
    "Lemma 3.3", PROVED, "In Auction 2 nobody pays more than their budget.", corrects="stray-gamma"
)
def sampling_budgets() -> Finding:
    return prove(random_sampling, "budget-feasible", "individually-rational", bidders="1-3")
