import pytest
from small_auctions import posted_to_richest, second_price

import bidproof


def test_an_expected_refutation_cannot_lapse_by_ceasing_to_apply():
    declared = bidproof.mechanism(expect_refuted=["truthful"])(lambda values: [0, 0])
    with pytest.raises(bidproof.InputError, match="cannot check truthful"):
        bidproof.check(declared, bidders=2)
    assert bidproof.check(declared, bidders=2, properties="feasible")


def test_a_bare_check_picks_what_applies():
    def names(function, **options):
        return [r.property for r in bidproof.check(function, bidders=2, engine="smt", **options)]

    assert names(lambda values: [0, 0]) == ["well-defined", "feasible", "monotone"]
    assert "budget-feasible" not in names(second_price)
    assert {"budget-feasible", "ratio"} < set(names(posted_to_richest, ratio=2))
