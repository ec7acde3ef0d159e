"""Draws have their exact probabilities, however small."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest
from support import result, verdict

import bidproof
from bidproof import Profile
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.lottery import lottery_of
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


def test_draws_beyond_control_are_not_taken_for_an_expectation():
    def rarely_sells(values):
        return [random.Random().random() < 0.01]

    assert verdict(rarely_sells, "ratio", 1, ratio=101, profiles=2) == "unknown"
