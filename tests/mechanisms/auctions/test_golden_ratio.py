import pytest
from support import result, verdict

import bidproof
from bidproof import PHI
from bidproof.mechanisms.auctions.golden_ratio import dual_price


def test_golden_ratio_is_certified():
    report = bidproof.check("golden-ratio", bidders="1-4", engine="smt", require="proof")
    assert [found.verdict for found in report] == ["proved"] * 32
    assert "myerson" in report.result("truthful", 4).lemmas


@pytest.mark.parametrize("engine", ["search", "smt"])
def test_golden_ratio_does_no_better_than_phi(engine):
    found = result("golden-ratio", "ratio", ratio="1.61803", engine=engine)
    assert 1.61803 < found.counterexample.size <= PHI


def test_golden_ratio_is_not_truthful_for_private_budgets():
    assert verdict("golden-ratio", "truthful", budgets="private") == "refuted"


@pytest.mark.parametrize(
    "price",
    [
        dual_price,
        lambda values, budgets: -(10**6),
        lambda values, budgets: 0,
        lambda values, budgets: 1 / 0,
        lambda values, budgets: float(values[0]),
        lambda values, budgets: max(values),
    ],
)
def test_no_hint_proves_a_false_ratio_or_spoils_a_true_one(price):
    assert verdict("golden-ratio", "ratio", ratio=1.6, price=price, engine="smt") == "refuted"
    assert verdict("golden-ratio", "ratio", 1, price=price, engine="smt") == "proved"
