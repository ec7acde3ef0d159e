"""The pages for sellers, quantities, goods and second bids."""

import re

import market_rules as rules
import pytest
from table_support import Command, saved

import bidproof
from bidproof import pages
from bidproof.exact import real
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.given import profile_from
from bidproof.pages.slices import MINUS_INFINITY, slices
from bidproof.properties.case import Case

pytest.importorskip("matplotlib", reason="pages need the extra `plot`")


def pays_its_own_bid_for_each_good(values):
    shares, _ = rules.good_by_good(values)
    pairs = zip(shares, values, strict=True)
    return shares, [won[0] * bid[0] + won[1] * bid[1] for won, bid in pairs]


def orders_what_is_offered(costs, capacities):
    return list(capacities), [2 * most for most in capacities]


def text_of(page):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL).split())


def refuted_page(target, prop, bidders=2, **settings):
    how = {"engine": "smt", "jobs": 1}
    report = bidproof.check(target, properties=[prop], bidders=bidders, **how, **settings)
    assert report.result(prop).verdict == "refuted"
    return pages.check_page(report, [mechanism_of(target, **settings)])


PICTURED = [
    (rules.dearest_wins, "monotone", {}, ["reported cost", "amount delivered"]),
    (rules.rationing, "truthful", {"quantities": "private"}, ["reported quantity"]),
    (pays_its_own_bid_for_each_good, "truthful", {"goods": 2}, ["share of good", "value (good"]),
    (rules.favourite_good_for_all, "feasible", {"goods": 2}, ["all together 2 of 1"]),
    (rules.pays_each_the_purse, "budget-feasible", {"for_all": "purse"}, ["frame is the purse"]),
    (rules.bilateral_vcg, "budget-balanced", {"bidders": 1}, ["frame is what the buyers pay"]),
    (rules.best_slot_twice, "feasible", {"slots": "4,1"}, ["sold 8 of 5"]),
    ("second-price", "collusion-proof", {}, ["Their utilities together", "lying together"]),
    ("second-price", "shill-proof", {}, ["What the real bidders pay", "without the fake bid"]),
    (rules.raffle, "false-name-proof", {}, ["expected utility truth", "two names"]),
]


@pytest.mark.parametrize(("target", "prop", "settings", "phrases"), PICTURED)
def test_each_kind_of_counterexample_has_its_pictures(target, prop, settings, phrases):
    text = text_of(refuted_page(target, prop, **settings))
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert "left out" not in text


def test_offering_more_than_the_capacity_is_minus_infinity():
    mechanism = mechanism_of(orders_what_is_offered, quantities="private")
    profile = profile_from(mechanism.domain, {"costs": [1], "capacities": [2]})
    case = Case(profile, 0, profile.bids[0].with_number("capacities", real(3)))
    [view] = slices(mechanism, case, "capacities", real(1), True, 100)
    utilities = {point.report: point.utility for point in view.points}
    assert (utilities[2], utilities[3]) == (2, MINUS_INFINITY)


def test_the_pages_of_an_order_book_show_both_sides(capfd, tmp_path):
    book = saved("lot,name,side,price\n1,Sam,sell,1\n1,Ann,buy,9\n1,Tia,sell,6\n1,Bob,buy,4\n")
    page, command = tmp_path / "page.html", Command(capfd)
    assert command("run", "mcafee", book, "--group-by", "lot", "--report", page)[0] == 0
    text = text_of(page.read_text())
    assert "What each seller is paid Sam 5 Tia 0" in text and "gain from trade 8" in text
    assert command("compare", book, "mcafee", "--jobs", 1, "--report", page)[0] == 0
    assert "Sellers get mcafee 5" in text_of(page.read_text())
