"""Coins, and the auction for private budgets."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from support import result, verdict

import bidproof
from bidproof import InputError, Oracle, Profile, Steps, Units
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.lottery import lottery_of
from bidproof.mechanisms.settings import VALUATION_CLASSES
from bidproof.tracing.coins import every_toss
from bidproof.tracing.rng import Rng

ENGINES = ["search", "smt"]


def distribution(draw):
    chances = Counter()
    for coins, outcome in every_toss(lambda coins: draw(Rng(coins))):
        chances[outcome] += coins.probability
    return dict(chances)


def evenly(outcomes):
    outcomes = list(outcomes)
    return dict.fromkeys(outcomes, Fraction(1, len(outcomes)))


def shuffled(rng):
    items = list("abc")
    rng.shuffle(items)
    return tuple(items)


def coin(chance):
    return {True: chance, False: 1 - chance}


@pytest.mark.parametrize(
    ("draw", "chances"),
    [
        (lambda rng: rng.choice("abc"), evenly("abc")),
        (
            lambda rng: rng.choices("abc", [1, 0, 0.5])[0],
            {"a": Fraction(2, 3), "c": Fraction(1, 3)},
        ),
        (lambda rng: rng.choices("ab", cum_weights=[1, 2])[0], evenly("ab")),
        (shuffled, evenly(itertools.permutations("abc"))),
        (lambda rng: tuple(rng.sample("abc", 2)), evenly(itertools.permutations("abc", 2))),
        (lambda rng: rng.randrange(2, 9, 3), evenly([2, 5, 8])),
        (lambda rng: rng.randint(1, 3), evenly([1, 2, 3])),
        (lambda rng: rng.randint(1, 10**9) == 7, coin(Fraction(1, 10**9))),
        (lambda rng: rng.randrange(1000) >= 990.5, coin(Fraction(9, 1000))),
        (lambda rng: int(rng.randrange(100) % 2), evenly([0, 1])),
        (lambda rng: rng.random() < 1e-9, coin(Fraction(1, 10**9))),
        (lambda rng: 3 <= rng.uniform(2, 6) < 5, coin(Fraction(1, 2))),
        (lambda rng: int(3 - 3 * rng.random()), evenly([0, 1, 2])),
    ],
)
def test_draws_have_their_exact_probabilities(draw, chances):
    assert distribution(draw) == chances


def second_price(values, pays_own_bid=False):
    winner = values.index(max(values))
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [x * sorted(values)[-1 if pays_own_bid else -2] for x in shares]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "rare", [lambda rng: rng.random() < 1e-9, lambda rng: rng.randrange(10**9) == 5]
)
def test_cheating_once_in_a_billion_is_refuted_with_its_coins(rare, engine):
    found = result(lambda values, rng: second_price(values, rare(rng)), "truthful", engine=engine)
    assert found.verdict == "refuted"
    assert "Coins:" in found.counterexample.story


def all_pay_lottery(values, rng):
    chance = min(values[0], 1)
    return [rng.random() < chance], [chance * chance / 2]


def test_truthful_in_expectation_is_the_weaker_property():
    assert verdict(all_pay_lottery, "truthful", 1) == "refuted"
    assert verdict(all_pay_lottery, "truthful-in-expectation", 1) == "proved"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_gain_on_average_is_refuted(engine):
    def too_cheap(values, rng):
        shares, [payment] = all_pay_lottery(values, rng)
        return shares, [payment * 0.99]

    assert verdict(too_cheap, "truthful-in-expectation", 1, engine=engine) == "refuted"


def test_a_report_that_shifts_the_coins_is_neither_proved_nor_refuted():
    def burns_a_coin(values, rng):
        if values[0] > 5:
            rng.random()
        return [rng.choice([0, 1])], [0]

    assert verdict(burns_a_coin, "truthful", 1) == "tested"


@pytest.mark.parametrize("engine", ENGINES)
def test_a_report_that_improves_the_odds_is_refuted_on_any_pairing(engine):
    def more_tickets(values, rng):
        return [rng.choice([1, 1, 0] if values[0] > 5 else [1, 0])], [0]

    assert verdict(more_tickets, "truthful", 1, engine=engine) == "refuted"


def test_a_continuous_coin_gives_a_sample_that_refutes_no_ratio():
    def random_share(values, rng):
        return [rng.random()]

    lottery = lottery_of(mechanism_of(random_share), Profile.of([1]))
    low, high = lottery.interval(lambda outcome: outcome.allocation[0])
    assert lottery.sampled_because and low < 0.5 < high
    found = result(random_share, "ratio", 1, ratio=1.5, profiles=2)
    assert found.verdict == "unknown"
    assert "sampled" in found.notes[0]


def test_a_crash_on_rare_coins_is_found():
    def auction(values, rng):
        return [1 / (rng.random() > 1e-12)]

    for engine in ENGINES:
        report = bidproof.check(auction, properties="ratio", ratio=2, bidders=1, engine=engine)
        assert report.result("well-defined").verdict == "refuted"


def test_random_sampling_is_proved_for_linear_valuations_and_says_so():
    report = bidproof.check("random-sampling", bidders=2, engine="smt")
    assert [found.verdict for found in report] == ["proved"] * 9
    assert {found.valuations for found in report} == {("linear",)}


@pytest.mark.parametrize("kind", VALUATION_CLASSES[1:])
def test_random_sampling_survives_search_in_every_class(kind):
    for prop in ("truthful", "ratio"):
        found = result("random-sampling", prop, valuations=kind, profiles=2)
        assert (found.verdict, found.valuations) == ("tested", (kind,)), found.counterexample


def test_random_sampling_does_worse_than_4():
    assert verdict("random-sampling", "ratio", 3, ratio=4, profiles=100) == "refuted"


@pytest.mark.parametrize(
    ("target", "options"), [("capped-vickrey", {}), ("random-sampling", {"zero_budgets": True})]
)
def test_a_budget_lie_wins_a_tie(target, options):
    lie = result(target, "truthful", **options).counterexample
    assert lie.report.budget > lie.profile.budgets[lie.bidder]
    assert lie.report.valuation == lie.profile.valuations[lie.bidder]
    assert len({min(bid.valuation(1), bid.budget) for bid in lie.profile.bids}) == 1


def test_a_fault_beyond_linear_valuations_is_refuted():
    def half_at_half_the_price(valuations):
        return [0.5], [valuations[0](1) / 2]

    assert verdict(half_at_half_the_price, "individually-rational", 1) == "refuted"
    assert (
        verdict(half_at_half_the_price, "individually-rational", 1, valuations="linear") == "proved"
    )


@pytest.mark.parametrize(
    ("name", "value"), [("beta", "1/2"), ("gamma", 1), ("mu", 1.5), ("optimum", "x")]
)
def test_a_parameter_outside_the_papers_range_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=f"{name} must be"):
        bidproof.check("random-sampling", parameters={name: value})


def shares_sold(valuations, budgets, **parameters):
    mechanism = mechanism_of("random-sampling", parameters=parameters)
    lottery = lottery_of(mechanism, Profile.of(valuations, budgets))
    return {share for _, outcome in lottery.branches for share in outcome.allocation}


def test_the_auction_respects_units_falling_values_and_oracles():
    units = [Units([0, 2, 3, 7]), Units([0, 5, 5, 6])]
    assert shares_sold(units, [9, 9]) == {0, Fraction(1, 3), 1}
    assert shares_sold([Steps([(0.25, 8), (0.375, 0)]), 0], [9, 9], mu=1) == {0, Fraction(3, 8)}
    oracles = [Oracle(v.value, v.demand) for v in units]
    assert shares_sold(oracles, [9, 9], optimum="approximate") == {0, Fraction(1, 3), 1}
    approximate = {"parameters": {"optimum": "approximate"}, "engine": "smt"}
    assert verdict("random-sampling", "truthful", **approximate) == "proved"


@pytest.mark.parametrize(
    "pick",
    [
        lambda order, values, rng: rng.choice(order),
        lambda order, values, rng: rng.sample([(values[i], i) for i in order], 1, counts=[1, 1])[0][
            1
        ],
        lambda order, values, rng: np.random.choice(order),
        lambda order, values, rng: np.random.permutation(order)[0],
    ],
)
def test_a_lottery_whose_options_a_report_reorders_is_not_refuted(pick):
    def lottery(values, rng):
        winner = pick(sorted(range(2), key=values.__getitem__), values, rng)
        return [int(i == winner) for i in range(2)], [0, 0]

    assert verdict(lottery, "truthful", profiles=2) == "tested"


def test_a_ranked_lottery_is_refuted_only_if_it_favours_a_place():
    def lottery(values, rng, odds=0.5):
        return [1, 0] if rng.random() < odds else [0, 1], [0, 0]

    assert verdict(lottery, "truthful", ranked=True, profiles=2) == "tested"
    assert verdict(lottery, "truthful", ranked=True, parameters={"odds": 0.6}) == "refuted"


def test_draws_beyond_control_are_not_taken_for_an_expectation():
    def rarely_sells(values):
        return [random.Random().random() < 0.01]

    assert verdict(rarely_sells, "ratio", 1, ratio=101, profiles=2) == "unknown"
