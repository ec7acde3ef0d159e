"""Section 3.3: other valuations, other goods, and an approximate optimum."""

from bidproof.exact import Real
from bidproof.mechanisms.auctions.random_sampling import (
    BETA,
    GAMMA,
    MU,
    markup_vickrey,
    random_sampling,
    sampled_prices,
    split_vickrey,
)
from bidproof.mechanisms.auctions.single_item import Sale
from bidproof.mechanisms.bids import Profile
from bidproof.mechanisms.optimum import approximate_optimum, optimum_of
from bidproof.mechanisms.valuations import Linear, Oracle, PiecewiseLinear, Units, Valuation
from bidproof.properties.requirement import at_most
from bidproof.properties.trial import Trial
from bidproof.tracing.rng import Rng

from .checks import Requirements, lemma, no_sale, prove, search, try_on
from .claim import PROVED, REFUTED, TESTED, Finding, Section, Weight

section = Section("Robustness")
claim = section.claim

THEOREM = ("feasible", "truthful", "budget-feasible", "ratio")


def only_shares_changed(valuations: list[Valuation], budgets: list[Real], rng: Rng) -> Sale:
    """Auction 2 with the one change that the paper asks for: a winner gets their best share."""
    branches = ["markup-vickrey", "split-vickrey", "sampled-prices"]
    [branch] = rng.choices(branches, weights=[MU / 3, 2 * MU / 3, 1 - MU])
    if branch == "sampled-prices":
        return sampled_prices(valuations, budgets, rng)
    # The paper's Vickrey branches bid min(v(1), B).
    whole_good: list[Valuation] = [Linear(v(1)) for v in valuations]
    if branch == "markup-vickrey":
        won, payments = markup_vickrey(whole_good, budgets)
    else:
        won, payments = split_vickrey(whole_good, budgets, rng)
    return [v.demand(0) * wins for v, wins in zip(valuations, won, strict=True)], payments


def as_oracles(valuations: list[Valuation]) -> list[Valuation]:
    return [Oracle(v.value, v.demand) for v in valuations]


def through_oracles(valuations: list[Valuation], budgets: list[Real], rng: Rng) -> Sale:
    return random_sampling(as_oracles(valuations), budgets, rng, BETA, GAMMA, MU, "approximate")


@claim(
    "Section 3.3",
    REFUTED,
    "If values can fall, giving a winner their best share is enough.",
    weight=Weight.LOOSE_REMARK,
)
def non_monotone_as_written() -> Finding:
    peak = PiecewiseLinear([("1/2", 0), ("3/4", 100), (1, 0)])
    return try_on(only_shares_changed, "ratio", Profile.of([1, peak], [1, 100]), ratio=34)


@claim(
    "Section 3.3",
    TESTED,
    "If the Vickrey bids use the best share too, Theorem 3.1 holds when values can fall.",
    corrects="non-monotone-as-written",
)
def non_monotone() -> Finding:
    return search(random_sampling, *THEOREM, bidders="2-3", valuations="non-monotone")


@claim("Section 3.3", TESTED, "Theorem 3.1 holds for indivisible units, and no unit is split.")
def indivisible_units() -> Finding:
    @lemma
    def whole_units(trial: Trial) -> Requirements:
        for valuation, share in zip(trial.profile.valuations, trial.allocation, strict=True):
            assert isinstance(valuation, Units)
            yield at_most(share * (len(valuation.table) - 1) % 1, 0)

    return search(random_sampling, *THEOREM, whole_units, bidders="2-3", valuations="units")


@claim("Section 3.3", PROVED, "With an approximate optimum it stays truthful and within budgets.")
def approximate_truthful() -> Finding:
    approximate = {"optimum": "approximate"}
    return prove(random_sampling, *THEOREM[:3], bidders="1-2", parameters=approximate)


@claim("Section 3.3", TESTED, "A quick optimum reaches OPT/2, and OPT/6 through oracles.")
def approximate_factor() -> Finding:
    @lemma
    def within(trial: Trial) -> Requirements:
        best, valuations = optimum_of(trial.profile), trial.profile.valuations
        for asked, factor in ((valuations, 2), (as_oracles(valuations), 6)):
            quick = approximate_optimum(asked, trial.budgets)
            yield from (at_most(quick, best), at_most(best, factor * quick))

    return search(no_sale, within, bidders="2-4")


@claim("Section 3.3", TESTED, "Value queries and demand queries with a cap are enough to run it.")
def demand_oracles() -> Finding:
    return search(through_oracles, *THEOREM, bidders="2", budgets="private", ratio=34)
