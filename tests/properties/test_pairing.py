import numpy as np
import pytest
from support import verdict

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
