import contextlib

import numpy as np
import pytest
from support import verdict

import bidproof

ENGINES = ["search", "smt"]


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


@pytest.mark.parametrize(("lowest", "expected"), [(0, False), (4, True)])
def test_a_derived_payment_above_the_budget_has_to_be_so_on_average(lowest, expected):
    def raffle_by_rank(values, budgets, rng):
        winner = rng.choice(sorted(range(2), key=lambda i: -values[i]))
        return [int(i == winner and values[i] >= lowest) for i in range(2)]

    def check():
        lie = {"bidder": 0, "report_value": 0, "settings": {"payments": "myerson"}}
        bidproof.assert_holds(raffle_by_rank, "truthful-in-expectation", [6, 5], [1, 1], **lie)

    with pytest.raises(AssertionError) if expected else contextlib.nullcontext():
        check()
