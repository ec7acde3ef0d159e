"""`run`, `compare` and `check --on` for quantities, sellers and slots."""

from fractions import Fraction

import pytest
from market_rules import bilateral_vcg, ignores_capacity, pays_each_the_purse
from support import ROOT
from table_support import Command, column, saved

import bidproof
from bidproof.loading.targets import mechanism_of
from bidproof.runs.market import ExactMarket
from bidproof.tables.bids import Bids, Values

RULES = ROOT / "tests" / "market_rules.py"
BOOK = "trader,side,price\nSam,sell,1\nAnn,buy,9\nTia,sell,6\nBob,buy,4\n"
ORDERS = "name,value,quantity\nAnn,3,4\nBob,5,4\nCy,2,4\n"
OFFERS = "supplier,cost\nSam,1\nTia,4\nUma,2\n"
CALL_MARKET = """
def call(values, quantities, costs, capacities):
    units = min(quantities[0], capacities[0]) if values[0] >= costs[0] else 0
    return [units, units], [units * costs[0], units * costs[0]]
"""


@pytest.fixture
def command(capfd):
    return Command(capfd)


def totals(data, *keys):
    return [data[key] and data[key]["exact"] for key in keys]


@pytest.mark.parametrize(
    ("book", "flags"),
    [
        (BOOK, []),
        (BOOK.replace("side", "type").replace("sell", "ASK").replace("buy", "Bid"), []),
        (BOOK.replace("side", "is_buy").replace("sell", "false").replace(",buy", ",true"), []),
        (BOOK.replace("side", "x").replace("sell", "a").replace("buy", "b"), ["--side-column", 2]),
        ("trader,value,cost\nSam,,1\nAnn,9,\nTia,,6\nBob,4,\n", []),
        ("trader,side,value,cost\nSam,S,0,1\nAnn,B,9,0\nTia,S,0,6\nBob,B,4,0\n", []),
    ],
)
def test_an_order_book_keeps_its_own_order(command, book, flags):
    data = command.json("run", "mcafee", saved(book), *flags)
    assert [bidder["side"] for bidder in data["bidders"]] == ["sell", "buy", "sell", "buy"]
    assert column(data, "allocation") == ["1", "1", "0", "0"]
    assert column(data, "payment") == ["5", "5", "0", "0"]
    keys = "sold", "revenue", "paid_out", "liquid_welfare", "optimum"
    assert totals(data, *keys) == ["1", "5", "5", "8", "8"]


def test_the_text_and_the_csv_tell_the_sides_apart(command):
    _, out, _ = command("run", "mcafee", saved(BOOK))
    assert "on 2 buyers and 2 sellers" in out and "gain from trade" in out
    assert ["seller", "cost", "delivers", "is", "paid"] in [
        line.split() for line in out.split("\n")
    ]
    _, out, _ = command("run", "mcafee", "bids.csv", "--format", "csv")
    assert out.split("\n")[1] == "Sam,sell,1,,1,5,false"


def test_quantities_reach_the_function_and_nothing_is_scaled(command):
    data = command.json("run", "multi-unit-vcg", saved(ORDERS), "--supply", 6)
    assert (column(data, "allocation"), column(data, "payment")) == (
        ["2", "4", "0"],
        ["4", "10", "0"],
    )
    assert column(data, "budget") == [None] * 3 and data["notes"] == []


def test_a_quantity_still_makes_a_budget_for_a_mechanism_that_takes_budgets(command):
    data = command.json("run", "uniform-price", saved(ORDERS), "--quantity-column", "quantity")
    assert column(data, "budget") == ["12", "20", "8"]


def test_each_group_has_its_own_supply(command):
    lots = "lot,supply,value,units\nA,3,5,2\nA,3,4,2\nB,1,5,2\nB,1,4,2\n"
    flags = "--group-by", "lot", "--supply-column", "supply"
    groups = command.json("run", "multi-unit-uniform-price", saved(lots), *flags)["groups"]
    assert [column(group, "payment") for group in groups] == [["8", "4"], ["5", "0"]]


def test_a_purse_is_set_and_a_cost_column_beats_a_price_column(command):
    offers = "supplier,price,cost\nSam,9,1\nTia,9,4\nUma,9,2\n"
    data = command.json("run", "proportional-share", saved(offers), "--set", "purse=10")
    assert column(data, "payment") == ["4", "0", "4"]
    assert totals(data, "revenue", "paid_out", "optimum") == [None, "8", "3"]


def test_slots_come_from_the_flag(command):
    data = command.json("run", "slot-vcg", saved("value\n2\n7\n"), "--slots", "10,4")
    assert (column(data, "allocation"), column(data, "payment")) == (["4", "10"], ["0", "12"])


def test_a_list_parameter_is_read_from_its_column(command):
    bids = saved("name,value,quality\nAnn,4,0.5\nBob,3,1\n")
    data = command.json("run", f"{RULES}:weighted_second_price", bids, "--for-each", "quality")
    assert column(data, "payment") == ["0", "2"]


def test_negative_prices_need_a_domain_that_has_them(command):
    saved(CALL_MARKET, "call.py")
    book = saved("side,price,volume\nsell,-2.5,3\nbuy,-1,2\n")
    assert "row 2, column 'price': '-2.5' is negative" in command.refusal(
        "run", "call.py:call", book
    )
    data = command.json("run", "call.py:call", book, "--min-value", "-10")
    assert column(data, "payment") == ["-5", "-5"] and totals(data, "optimum") == ["15/2"]


def test_an_empty_order_and_a_missing_side_trade_nothing(command):
    saved(CALL_MARKET, "call.py")
    data = command.json("run", "call.py:call", saved("side,price,qty\nsell,1,0\nbuy,5,2\n"))
    assert column(data, "allocation") == ["0", "0"]
    assert data["notes"] == [
        "A quantity of 0 takes no part: bidder 1 (row 2).",
        "There are no sellers, so nothing is traded.",
    ]


@pytest.mark.parametrize(
    ("arguments", "content", "complaint"),
    [
        (["mcafee"], ORDERS, "needs a column that says buy or sell"),
        (["mcafee"], BOOK + "Cy,hold,3\n", "row 6, column 'side': 'hold' names no side"),
        (["mcafee"], "value,cost\n3,\n,x\n", "row 3, column 'cost': 'x' is not a number"),
        (["mcafee", "--budget-column", "price"], BOOK, "does not fit a market with sellers"),
        (["reverse-vickrey"], BOOK, "--where side=sell keeps the sell orders"),
        (["proportional-share"], OFFERS, "as in --set purse=10"),
        (["multi-unit-vcg"], ORDERS, "as in --supply 10"),
        (["multi-unit-vcg", "--supply", 1], "value\n1\n", "there is no column of quantities"),
        (["multi-unit-vcg", "--supply", 1], ORDERS + "Di,1,\n", "Di (row 5) has no quantity"),
        (["pro-rata-sale", "--supply", 5], ORDERS + "Di,1,0.5\n", "Di (row 5) has value 1, quan"),
        (["slot-vcg", "--supply", 5], ORDERS, "--supply does not fit slot-vcg"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(command, arguments, content, complaint):
    target, *flags = arguments
    assert complaint in command.refusal("run", target, saved(content), *flags)


def test_distinct_goods_are_refused(command):
    flags = "--goods", 2, "--on", saved(ORDERS)
    assert "a value for each good" in command.refusal("check", f"{RULES}:good_by_good", *flags)


def test_a_column_of_the_sellers_own_is_noted(command):
    data = command.json("run", "mcafee", saved("side,price,cost\nbuy,3,6\nsell,1,2\n"))
    assert data["notes"] == ["A seller's entry under 'cost' counts, not 'price'."]


def test_only_real_bidders_are_renamed():
    bids = Bids(Values([2, 1], "values"), names=["Ann", "Bob"])
    market = ExactMarket(mechanism_of("second-price"), bids)
    assert market.named("Bidders 1, 2 pay the seller 3.") == "Ann, Bob pay the seller 3."
    assert market.named("Bidder 2, 1 short") == "Bob, 1 short"


def test_compare_needs_one_kind_of_table(command):
    assert "one table does not fit both" in command.refusal(
        "compare", saved(BOOK), "mcafee", "second-price"
    )
    targets = "proportional-share", "reverse-vickrey"
    data = command.json("compare", saved(OFFERS), *targets, "--set", "purse=10", "--jobs", 1)
    assert [row["paid_out"]["exact"] for row in data["mechanisms"]] == ["8", "2"]


def test_check_on_finds_a_false_quantity(command):
    flags = "--on", saved("name,value,quantity\nAnn,3,4\nBob,5,4\n"), "--supply", 6, "--jobs", 1
    [result] = command.json("check", "pro-rata-sale", *flags, code=1)["results"]
    assert result["verdict"] == "refuted"
    assert all(Fraction(gain["report"]["quantity"]["exact"]) > 4 for gain in result["gains"])
    assert [gain["gain"]["exact"] for gain in result["gains"]] == ["2", "4"]


def test_check_on_names_the_seller_of_a_book(command):
    saved(CALL_MARKET, "call.py")
    book = saved("name,side,price,quantity\nSam,sell,1,3\nAnn,buy,5,2\n")
    code, out, _ = command("check", "call.py:call", "--on", book, "--jobs", 1)
    assert code == 1 and "Sam (row 2) has cost 1, capacity 3." in out
    assert "reports cost 5" in out and "gains 8" in out


@pytest.mark.parametrize(
    ("prop", "told"),
    [("collusion-proof", "Together they gain"), ("shill-proof", "Ann (row 2) with it")],
)
def test_check_on_tells_a_second_bid(command, prop, told):
    flags = "--on", saved("name,value\nAnn,5\nBob,3\n"), "--property", prop, "--jobs", 1
    code, out, _ = command("check", "second-price", *flags)
    assert code == 1 and told in out


def test_run_takes_the_lists_of_each_market():
    result = bidproof.run("mcafee", [9, 4], costs=[6, 1])
    assert (result.payments, result.revenue, result.paid_out) == ([5, 0, 0, 5], 5, 5)
    result = bidproof.run("multi-unit-vcg", [3, 5, 2], quantities=[4, 4, 4], supply=6)
    assert (result.allocation, result.ratio) == ([2, 4, 0], 1)
    with pytest.raises(bidproof.InputError, match="so it needs `costs`"):
        bidproof.run("mcafee", [9, 4])
    with pytest.raises(bidproof.InputError, match="there are 2 values but 1 quantities"):
        bidproof.run("multi-unit-vcg", [9, 4], quantities=[1], supply=1)


def test_a_run_notes_what_its_outcome_breaks():
    result = bidproof.run(ignores_capacity, costs=[2, 1], capacities=[1, "1/2"], names="ST")
    assert result.notes == ("T delivers 1, but can deliver at most 1/2.",)
    result = bidproof.run(pays_each_the_purse, costs=[1, 1], parameters={"purse": 3})
    assert result.notes == ("The sellers are paid 6, which is 3 above the purse.",)
    assert "a deficit" in bidproof.run(bilateral_vcg, [3], costs=[1]).notes[0]
