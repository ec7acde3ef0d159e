import pytest
from small_auctions import ENGINES, charging, second_price
from support import verdict

import bidproof


def test_an_own_property_is_proved_and_refuted():
    @bidproof.define_property("envy-free")
    def envy_free(trial):
        deals = list(zip(trial.allocation, trial.payments, strict=True))
        for value, (share, payment) in zip(trial.values, deals, strict=True):
            for other_share, other_payment in deals:
                yield bidproof.at_most(value * other_share - other_payment, value * share - payment)

    assert verdict(second_price, envy_free, 3) == "proved"
    for engine in ENGINES:
        assert verdict(charging(lambda v, w, p: p / 2), envy_free, engine=engine) == "refuted"


def test_an_own_property_may_be_about_misreports():
    @bidproof.define_property("no-cheaper-higher", misreport="raise")
    def rising_payment(trial):
        return trial.lie.payment >= trial.truth.payment

    assert verdict(second_price, rising_payment) == "proved"
    assert verdict(charging(lambda v, w, p: 1 / (1 + v[w])), rising_payment) == "refuted"


def free(payment):
    return bidproof.at_most(payment, 0)


def returns_false_late(trial):
    yield free(0)
    return not any(trial.payments)


@pytest.mark.parametrize(
    "definition",
    [
        lambda trial: all(map(free, trial.payments)),
        lambda trial: free(trial.payments[0]) and free(0),
        lambda trial: [[free(payment) for payment in trial.payments]],
        returns_false_late,
    ],
)
def test_no_part_of_an_own_property_is_passed_over(definition):
    assert (
        verdict(second_price, bidproof.define_property("free")(definition), engine="smt")
        == "refuted"
    )


@pytest.mark.parametrize(
    ("name", "stated"),
    [("own", {0: False}), ("own", None), ("own", "no"), ("shares-not-negative", True)],
)
def test_an_own_property_that_could_mislead_is_refused(name, stated):
    with pytest.raises(bidproof.InputError, match=name):
        verdict(second_price, bidproof.define_property(name)(lambda trial: stated))
