"""The pages of `--report`: what their curves say, and how a real browser shows them."""

import dataclasses
import math
import os
import re
import shutil
import sys
import time
from decimal import Decimal
from fractions import Fraction

import pytest
from support import cli

import bidproof
from bidproof import pages
from bidproof.exact import real
from bidproof.loading.selection import property_named
from bidproof.loading.targets import mechanism_of
from bidproof.mechanisms.bids import Profile
from bidproof.pages import counterexample_data as exhibit
from bidproof.pages.amounts import percent, rounded
from bidproof.pages.slices import MINUS_INFINITY, slices
from bidproof.properties.case import Case
from bidproof.properties.judge import Judge
from bidproof.properties.search.on_profile import on_case

matplotlib = pytest.importorskip("matplotlib", reason="pages need the extra `plot`")

HOSTILE = "<img src=x.png onerror=alert(1)>\"'</svg>$\\frac{$&lt;"


def sale(values, price):
    winner = values.index(max(values))
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [share * price for share in shares]


def first_price(values):
    return sale(values, max(values))


def skips_a_tie(values):
    return sale(values, max((v for v in values if v < max(values)), default=0))


def narrow_discount(values):
    return sale(values, 0 if 7 < max(values) < 7 + Fraction(1, 10**6) else min(values))


def float_threshold(values):
    return sale(values, 0 if math.atan(values[0]) >= math.atan(2.7) else min(values))


def ignores_budgets(values, budgets):
    return sale(values, min(values))


def coin_picks_the_price(values, rng):
    return sale(values, max(values) if rng.random() < 0.5 else min(values))


def case_of(values, budgets=None, value=None, budget=None):
    """Bidder 1 lies."""
    profile = Profile.of(values, budgets)
    own = None if budgets is None else [budgets[0] if budget is None else budget]
    return Case(profile, 0, Profile.of([values[0] if value is None else value], own).bids[0])


def views_of(function, case, scale=1, **settings):
    return slices(mechanism_of(function, **settings), case, "values", real(scale), True, 100)


def around(view, report):
    """The utility just below a report, on it, and just above it."""
    k = [point.report for point in view.points].index(Decimal(report))
    assert view.points[k].is_cut
    return [round(float(point.utility), 6) for point in view.points[k - 1 : k + 2]]


def refuted(function, case, prop="truthful", **settings):
    mechanism = mechanism_of(function, **settings)
    found = on_case(Judge(mechanism, property_named(prop)), case).simplest
    assert found is not None
    result = bidproof.Result(
        mechanism.name, prop, len(case.profile), bidproof.Verdict.REFUTED, counterexample=found
    )
    return bidproof.Report((dataclasses.replace(result, target=mechanism.target),)), [mechanism]


def page_of(*arguments, **options):
    return pages.check_page(*refuted(*arguments, **options))


def text_of(page):
    return " ".join(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL).split())


def test_a_tie_is_an_isolated_point():
    [view] = views_of(skips_a_tie, case_of([1, 2], value=2))
    assert view.is_traced and around(view, 2) == [0, 1, -1]
    assert (view.truth.utility, view.lie.utility) == (0, 1)


def test_a_narrow_window_gets_a_close_up():
    wide, close = views_of(narrow_discount, case_of([3, 2], value="7.0000005"))
    assert around(wide, 7) == around(close, 7) == [1, 1, 3]
    assert around(close, "7.000001") == [3, 1, 1]
    assert (close.points[0].report, close.points[-1].report) == (
        Decimal("6.999999"),
        Decimal("7.000002"),
    )


def test_a_tiny_gain_is_drawn_as_a_gain():
    page = page_of(first_price, case_of([4, 1], value="3.999999"))
    assert page.count("<svg") == 4 and ">reported value − 4, in units of 10⁻⁶<" in page

    def pays_half(values):
        return sale(values, max(values) / 2)

    assert ">gain, in units of 10⁻⁶<" in page_of(pays_half, case_of([4, 1], value="3.999999"))


def test_a_jump_in_float_code_is_found_by_halving():
    [view] = views_of(float_threshold, case_of([2, 1], value=4))
    assert not view.is_traced and around(view, "2.7") == [1, 2, 2]


def test_paying_above_the_budget_is_minus_infinity():
    case = case_of([3, 2], [1, 1], value=1)
    [view] = views_of(ignores_budgets, case)
    assert view.truth.utility == MINUS_INFINITY
    assert {p.utility for p in view.points if p.report < 2} == {0}
    assert "truth reports 3, utility −∞" in text_of(page_of(ignores_budgets, case))


def test_without_fixed_coins_the_curve_is_the_expectation():
    [view] = views_of(coin_picks_the_price, case_of([4, 1], value=2))
    assert (view.truth.utility, view.lie.utility) == (1.5, 2.5)
    page = page_of(coin_picks_the_price, case_of([4, 1], value=2), "truthful-in-expectation")
    assert "expected utility" in text_of(page)


def test_whole_reports_stay_whole():
    [view] = views_of(first_price, case_of([4, 1], value=2), whole=True)
    assert {p.report: p.utility for p in view.points} == {
        0: 0,
        1: 3,
        2: 2,
        3: 1,
        4: 0,
        5: -1,
        6: -2,
    }


def test_curves_are_in_a_tables_units():
    [view] = views_of(first_price, case_of([400, 100], value=200), scale=100)
    assert (view.lie.report, view.lie.share, view.lie.utility) == (2, 100, 200)


@pytest.mark.parametrize(
    "prop, report, words",
    [("truthful", 100, "Ada: share"), ("budget-feasible", None, "Ada 100 (100%) Bo 0 (0%)")],
)
def test_pictures_use_a_tables_names_and_units(prop, report, words):
    @dataclasses.dataclass(frozen=True)
    class OnTable(bidproof.Result):
        names: tuple = ("Ada", "Bo")
        scale: bidproof.Real = real(100)

    case = case_of([300, 200], [1, 1], value=report)
    [result], mechanisms = refuted(ignores_budgets, case if report else Case(case.profile), prop)
    page = pages.check_page(bidproof.Report((OnTable(**vars(result)),)), mechanisms)
    assert words in text_of(page) and ("truth reports 3," in text_of(page)) == bool(report)


def test_the_best_lie_is_marked_beside_the_one_in_the_story():
    profile = Profile.of([1, 4])
    page = page_of(first_price, Case(profile, 1, profile.bids[1].with_value(2)))
    assert "lie reports 2, utility 2" in text_of(page)
    assert "best lie reports just above 1, utility ≈3" in text_of(page)
    assert [page.count(f'<g class="{mark}"') for mark in ("truth", "lie", "best-lie")] == [2, 2, 2]


def test_a_lie_about_the_budget_is_plotted_against_the_budget():
    page = page_of("golden-ratio", case_of([2, 1], [1, 1], budget=3), budgets="private")
    assert page.count(">reported budget<") == 2 and ">reported value<" not in page


def test_a_lie_about_both_is_plotted_against_each():
    def pays_capped_bid(values, budgets):
        bids = list(map(min, values, budgets))
        return sale(bids, max(bids))

    page = page_of(pays_capped_bid, case_of([4, 1], [4, 4], 3, 2), budgets="private")
    assert page.count(">reported budget<") == page.count(">reported value<") == 2
    assert "While reporting budget 2" in page and "While reporting value 3" in page


def test_a_general_lie_shows_both_valuations():
    def bids_for_half(valuations):
        bids = [valuation(0.5) for valuation in valuations]
        return sale(bids, min(bids))

    truth, lie = bidproof.Steps([(1, 4)]), bidproof.PiecewiseLinear([(0.5, 3), (1, 3)])
    page = page_of(bids_for_half, case_of([truth, 2], value=lie))
    assert page.count("<svg") == 1 and "Bidder 1: utility truth 0 lie 3" in text_of(page)


def test_a_breach_without_a_lie_shows_payments_against_budgets():
    page = page_of(ignores_budgets, Case(Profile.of([3, 2], [1, 1])), "budget-feasible")
    assert "Bidder 1 2 of 1 Bidder 2 0 of 1" in text_of(page) and page.count('class="bad"') == 1


@pytest.mark.parametrize("exponent, unit", [(-600, "10⁻⁶⁰⁰"), (600, "10⁶⁰⁰")])
def test_scales_beyond_floats(exponent, unit):
    case = case_of([f"4e{exponent}", f"1e{exponent}"], value=f"2e{exponent}")
    page = page_of(first_price, case)
    assert f"reported value, in units of {unit}" in page and f"utility 2×{unit}" in page


@pytest.mark.parametrize(
    "trouble, reason",
    [(lambda: time.sleep(60), "the time limit was reached"), (lambda: os._exit(9), "exit code 9")],
)
def test_code_that_hangs_or_dies_costs_only_the_curves(trouble, reason, monkeypatch):
    def troubled(values):
        if values[0] > 5:
            trouble()
        return first_price(values)

    monkeypatch.setattr(exhibit, "CURVE_SECONDS", 1 if "time" in reason else 60)
    text = text_of(page_of(troubled, case_of([4, 1], value=2)))
    assert re.search(f"The curves are left out: [^.]*{reason}", text)
    assert "utility truth 0 lie 2" in text


def test_code_that_raises_leaves_a_gap():
    def fragile(values):
        assert values[0] <= 5
        return first_price(values)

    [view] = views_of(fragile, case_of([4, 1], value=2))
    assert all((point.share is None) == (point.report > 5) for point in view.points)


def test_a_users_matplotlib_settings_change_nothing():
    case = case_of([1, 2], value=2)
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        styled = page_of(skips_a_tie, case)
    assert styled == page_of(skips_a_tie, case)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(bidproof.InputError, match="the extra `plot`"):
        pages.require_plotting()


@pytest.mark.parametrize(
    "number, text",
    [
        ("1200", "1,200"),
        ("-0.25", "−0.25"),
        ("0.33333333", "≈0.333333"),
        ("140635257.4", "≈140,635,257"),
        ("1.5e-4000", "1.5×10⁻⁴⁰⁰⁰"),
    ],
)
def test_rounding_shows(number, text):
    assert rounded(Decimal(number)) == text


def test_only_the_whole_is_a_hundred_percent():
    assert [percent(Decimal(x), Decimal(1)) for x in ("1e-9", "0.99999", "1")] == [
        "<0.1%",
        "99.9%",
        "100%",
    ]


def number(x):
    return None if x is None else {"exact": None, "decimal": str(x)}


def run_data(rows):
    """Rows of value, budget, share and payment."""
    keys = ("value", "budget", "allocation", "payment")
    bidders = (
        {"name": f"b{k}", "over_budget": None not in row and row[3] > row[1]}
        | dict(zip(keys, map(number, row), strict=True))
        for k, row in enumerate(rows)
    )
    totals = dict.fromkeys(("supply", "sold", "share_sold", "liquid_welfare"), number(1))
    absent = dict.fromkeys(("optimum", "ratio", "revenue", "seed", "expectation"))
    rest = {"mechanism": "m", "arithmetic": "float", "notes": [], "draws": [], "bidders": bidders}
    return totals | absent | rest


def test_a_crowds_page_is_small_and_still_shows_who_overpays():
    count = 40_000
    rows = (
        (k % 997, k % 991 + 1, k / count**2, 2_000 if k == 7 else k % 991) for k in range(count)
    )
    page = pages.run_page(run_data(rows))
    assert len(page) < 500_000 and page.count("<tr>") == 101
    assert "over budget: 1." in page and re.search("pays b7 .*? b39999 ", text_of(page))


@pytest.mark.parametrize(
    "row, plots, words",
    [
        (lambda k: (k, None, k, k), 1, "Nobody has a budget limit"),
        (lambda k: (k, k if k % 2 else None, k, k), 2, "10 bidders without a budget"),
        (lambda k: (k, k, k, None), 1, "Shares against values"),
        (lambda k: (None, k, k, k), 1, "12 of 20 bidders"),
        (lambda k: (0, 0, 0, 0), 2, "Payments against budgets"),
        (lambda k: (k, 10**k, -k, -k), 2, "10¹⁶"),
        (lambda k: (k, Decimal(f"{k}e900"), k, Decimal(f"{k}e-900")), 2, "units of 10⁻⁹⁰⁰"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_odd_columns(row, plots, words):
    page = pages.run_page(run_data(map(row, range(20))))
    assert page.count("<svg") == plots and words in text_of(page)


def test_the_audit_says_what_is_off_the_record():
    claim = dict.fromkeys(("id", "statement", "scope", "evidence", "section", "source"), HOSTILE)
    claim |= {"verdict": "unknown", "expected": "proved", "corrects": None}
    data = {"paper": HOSTILE, "claims": [claim], "trusted": [HOSTILE], "interrupted": False}
    page = pages.audit_page(data)
    assert "Not as on record" in page and "On record: proved" in page and "<img" not in page


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if found is None:
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=found, args=["--disable-background-networking"]
        )


MECHANISM = f"""
import bidproof

@bidproof.mechanism(name={HOSTILE!r}, bidders=2, properties=["truthful"])
def pay_your_bid(values):
    shares = [int(i == values.index(max(values))) for i in range(len(values))]
    return shares, [share * max(values) for share in shares]
"""
TARGET = "auction.py:pay_your_bid"
COMMANDS = {
    "check": (["check", TARGET, "--engine", "search", "--profiles", 3, "--jobs", 1], 1, 2),
    "check-on": (["check", TARGET, "--on", "few.csv", "--jobs", 1], 1, 2),
    "run": (["run", "golden-ratio", "few.csv"], 0, 0),
    "run-groups": (["run", TARGET, "many.csv", "--group-by", "lot"], 0, 2),
    "compare": (["compare", "few.csv", TARGET, "golden-ratio", "--jobs", 1], 0, 0),
    "compare-groups": (["compare", "many.csv", TARGET, "--group-by", "lot", "--jobs", 1], 0, 0),
    "audit": (["audit", "--claim", "cut-off-as-written"], 0, 0),
}


@pytest.mark.parametrize("kind", COMMANDS)
def test_in_a_browser(kind, browser, tmp_path):
    arguments, exit_code, plots = COMMANDS[kind]
    cell = '"' + HOSTILE.replace('"', '""') + '"'
    (tmp_path / "auction.py").write_text(MECHANISM)
    (tmp_path / "few.csv").write_text(f"name,value,budget\n{cell},4,1\n{'W' * 300},2,3\n")
    rows = "".join(f"{cell},b{k},{k},{k % 5 + 1}\n" for k in range(20))
    (tmp_path / "many.csv").write_text(f"lot,name,value,budget\n{rows}other,x,1,1\n")
    done = cli(*arguments, "--report", "page.html")
    assert done.returncode == exit_code, done.stderr

    address, requests, complaints = (tmp_path / "page.html").as_uri(), [], []
    # Without the page's own policy, which would hide a request by blocking it.
    tab = browser.new_page(offline=True, bypass_csp=True)
    tab.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        tab.on(event, lambda complaint: complaints.append(complaint))
    tab.goto(address)
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert tab.get_attribute("meta[name=bidproof-format]", "content") == "1"
    assert tab.locator("script, img, iframe, [onerror]").count() == 0
    assert ("Some k from 1 to n" if kind == "audit" else HOSTILE) in tab.inner_text("body")
    assert tab.locator("svg").count() >= plots
    for width in (1280, 360):
        tab.set_viewport_size({"width": width, "height": 800})
        assert tab.evaluate("document.documentElement.scrollWidth") <= width
        for picture in tab.locator("svg").all():
            assert picture.bounding_box()["width"] >= 300
        for track in tab.locator(".bars .track").all():
            assert track.bounding_box()["width"] >= 60
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert not complaints
    tab.close()
