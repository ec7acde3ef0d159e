from fractions import Fraction

from small_auctions import FAULTY, posted_to_richest, second_price
from support import result, verdict

import bidproof


def test_second_price_is_proved_and_first_price_told_in_small_numbers():
    report = bidproof.check(second_price, properties=["truthful"], bidders="2-4")
    assert [found.verdict for found in report] == ["proved"] * 3
    found = result("first-price", "truthful")
    assert sorted(found.counterexample.profile.values) == [0, 1]
    assert found.counterexample.story.endswith("gains 1")
    assert found.worst.size >= found.counterexample.size


def test_public_budgets_cannot_be_lied_about():
    assert verdict(posted_to_richest, "truthful") == "proved"


def test_the_gain_is_exact():
    assert result(*FAULTY["gain of 1e-15"][:2]).worst.size == Fraction(1, 10**15)
