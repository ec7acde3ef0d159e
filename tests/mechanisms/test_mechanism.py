import functools
import random

import pytest
from small_auctions import (
    posted_to_richest,
)
from support import verdict

import bidproof
from bidproof.loading.targets import mechanism_of


def test_wrappers_and_partials_keep_the_signature_and_the_settings():
    @bidproof.mechanism(budgets="private")
    def auction(values, budgets, fees=(0, 0)):
        return posted_to_richest(values, budgets)[0], fees

    wrapper = functools.wraps(auction)(lambda *given: auction(*given))
    for variant in (wrapper, functools.partial(auction, fees=[0, 0])):
        assert verdict(variant, "truthful") == "refuted"
        assert verdict(variant, "well-defined") == "proved"
    assert verdict(auction, "no-subsidy", parameters={"fees": "1, -1/2"}) == "refuted"
    with pytest.raises(bidproof.InputError, match="bound by the partial"):
        verdict(functools.partial(auction, budgets=[1, 1]), "feasible")


def test_a_parameter_set_later_is_surveyed_for_its_own_code():
    def auction(values, pick=min):
        return [i == pick(range(len(values))) for i in range(len(values))]

    plain = mechanism_of(auction)
    drawing = plain.with_settings(parameters={"pick": lambda among: random.choice(among)})
    assert (plain.is_randomised, drawing.is_randomised) == (False, True)
