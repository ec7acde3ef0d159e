import pytest
from support import verdict

ENGINES = ["search", "smt"]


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
