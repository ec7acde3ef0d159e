"""Which row of a table is the header, which rows are bids, and what is said of the others."""

import json
import random

import pytest
from table_support import Command, column, read, refusal, saved, table

BY_NUMBER = {"name_column": "1", "value_column": "2"}
BODY = "Ida,8\nJon,2\nKim,6\n"
BIDS = [("Ida", "8"), ("Jon", "2"), ("Kim", "6")]


@pytest.fixture
def command(capfd):
    return Command(capfd)


def bids(content, **layout):
    return [(name, value) for name, value, _ in read(content, **layout)]


def notes(content, **layout):
    return " ".join(table(content, **layout).notes)


@pytest.mark.parametrize(
    "top",
    [
        "",
        "who,offer\n",
        ",offer\n",
        "name,2024\n",
        "0,1\n",
        "Spring round\n",
        "Bids,\n",
        "2024\n\nwho,offer\n",
        "Spring round,\n\nwho,offer\n",
        "Report,Spring\nwho,offer\n",
        "Auction,17\n\nwho,offer\n",
        "Auction,17\nname,offer\n",
        "Auction,17\nSupply,100\nwho,bid\n",
        "who,offer\n,EUR/MWh\n",
        "who,offer\n---,---\n",
        "who,offer\n,-\n",
        "who,offer\n,per unit\n",
        ",Values\nwho,offer\n",
        "# exported today\nwho,offer\n",
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_columns_by_number_find_the_same_bids_below_anything(top, delimiter):
    assert bids((top + BODY).replace(",", delimiter), **BY_NUMBER) == BIDS


@pytest.mark.parametrize("name", ["B", "V", "Price", "Value", "Budget", "Bid", "ID", "Name", "2"])
@pytest.mark.parametrize("top", ["", "who,offer\n"])
def test_a_bidder_who_is_named_like_a_header_is_no_header(top, name):
    content = f"{top}Ida,8\n{name},2\nKim,6\nLu,1\n"
    assert [value for _, value in bids(content, value_column="2")] == ["8", "2", "6", "1"]
    if top:
        assert "among 'who', 'offer' in row 1" in refusal(content)


def test_small_numbers_never_move_the_header():
    chance = random.Random(0)
    for _ in range(150):
        body = [[chance.randint(1, 3) for _ in range(3)] for _ in range(chance.randint(1, 6))]
        top = chance.choice(["", "lot,who,offer\n", "Results,,\n\nlot,who,offer\n"])
        content = top + "".join(f"{lot},{who},{offer}\n" for lot, who, offer in body)
        found = table(content, group_by="1", name_column="2", value_column="3")
        got = [(int(a.group), v.per_unit) for a in found.auctions for v in a.values.exact]
        assert sorted(got) == sorted((lot, offer) for lot, _, offer in body), content


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        "8,Ida\n2,Jon\n6,Kim\n",
        "Ida;8,0\nJon;2,0\nKim;6,0\n",
        "Ida\t$8\nJon\t$2\nKim\t$6\n",
        '[["Ida", 8], ["Jon", 2], ["Kim", 6]]',
    ],
)
def test_a_table_without_a_header_needs_no_flag_if_one_column_has_numbers(content):
    assert bids(content) == BIDS and "There is no header" in notes(content)


def test_a_list_of_numbers_is_a_table():
    assert bids("8\n2\n7\n") == [("1", "8"), ("2", "2"), ("3", "7")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Ida,8\nJon,withdrawn\nKim,6\n", "row 2, column 2: 'withdrawn' is not a number"),
        ("Ida,n/a\nJon,2\nKim,6\n", "row 1, column 2: 'n/a' is not a number"),
        ("Ida,-8\nJon,2\nKim,6\n", "row 1, column 2: '-8' is negative"),
        ("Ida,8k\nJon,2\nKim,6\n", "row 1, column 2: '8k' is not a number"),
        ("who,offer\nIda,8\nPrice,late\nKim,6\n", "row 3, column 'offer': 'late'"),
        ("Ida,8\nJon,2,5\nKim,6\n", "row 2 has 3 cells, but most rows have 2"),
        ("who,offer\nIda,8\nJon\n", "row 3, column 'offer': the cell is empty"),
    ],
)
def test_a_bad_bid_is_refused_and_not_taken_for_a_header_or_a_footnote(content, words):
    assert words in refusal(content, **BY_NUMBER)


def test_refusals_quote_the_header_and_not_the_title():
    content = "Bids,,\n\nplant,energy,offer\nP,10,5\nQ,20,4\n"
    assert "among 'plant', 'energy', 'offer' in row 3" in refusal(content)
    assert "did you mean offer?" in refusal(content, value_column="ofer")
    assert bids(content, value_column="3") == [("P", "5"), ("Q", "4")]
    assert "there is no header; give a column's number" in refusal(BODY, value_column="bid")


def test_a_short_row_that_holds_the_number_of_a_column_is_no_header():
    assert bids("Round,3\nplant,energy,offer\nP,10,5\n", value_column="3") == [("P", "5")]


def test_a_table_with_a_margin():
    content = ",Spring,\n,who,offer\n,Ida,8\n,Jon,2\n,Kim,6\n,Total,16\n,Source: ours,\n"
    assert bids(content, value_column="3") == BIDS
    assert bids("| who | bid |\n|---|---|\n| Ida | 8 |\n| Jon | 2 |\n| Kim | 6 |\n") == BIDS


def test_headers_that_are_numbers():
    years = "plant,2023,2024\nIda,1,8\nJon,1,2\nKim,1,6\n"
    assert bids(years, value_column="2024") == BIDS
    assert bids(years, value_column="3") == BIDS
    assert bids(years.replace("2023", "5"), value_column="3", header_row=1) == BIDS
    assert bids(years.replace("2024", "10"), value_column="10") == BIDS
    rounds = years.replace("plant,2023,2024", "name,1,2")
    assert bids(rounds, value_column="2") == BIDS
    assert "--value-column 2 is column 3" in notes(rounds, value_column="2")


def test_the_flag_overrules_a_guess_at_the_header():
    content = "Buyer,9\n" + BODY
    assert "Row 1 is taken for the header" in notes(content, **BY_NUMBER)
    assert bids(content, header_row=0) == [("Buyer", "9"), *BIDS]
    content = "Auction,17\nwho,offer\n" + BODY
    assert "if there is one, pass --header-row" in refusal(content, **BY_NUMBER)
    assert bids(content, header_row=2, **BY_NUMBER) == BIDS
    assert "row 1" in notes(content, header_row=2, **BY_NUMBER)
    assert "row 9, which is empty" in refusal(content, header_row=9)


def test_amount_heads_the_values_only_if_nothing_else_does():
    assert bids("name,Amount (€)\n" + BODY) == BIDS
    assert bids("name,amount,price\nIda,100,8\n") == BIDS[:1]


def test_a_column_given_by_number_has_no_second_role():
    assert read("name,bid,price\nIda,8,3\n", budget_column="3") == [("Ida", "8", "3")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Spring\nLot 4\nname,bid\n" + BODY, "left out: rows 1, 2, starting 'Spring'"),
        ("Al,9\nname,bid\n" + BODY, "If there are bids among that, move the header"),
        ("name,bid\n(text),[EUR]\n" + BODY, "Row 2 is left out with the header"),
        ("name,bid\nIda,8\n# late\nJon,2\nKim,6\n", "Comments are left out: row 3"),
        ("name,bid\n" + BODY + "\nSource: the exchange,\n", "Comments are left out: row 6"),
        ("name,bid\nIda,8\n\ufeffname,bid\nJon,2\nKim,6\n", "header are left out: row 3"),
        ("name,bid\n" + BODY + ",16\n", "Row 5, which has no name, is taken for a sum"),
        ("name;bid\nIda;8,0\nJon;2,0\nKim;6,0\n;16,00 \n", "Row 5, which has no name"),
        ("name,bid\n" + BODY + "Total bids,16\n", "Row 5, 'Total bids', is taken for a sum"),
        ("name,bid\nTotal,16\n" + BODY, "Row 2, 'Total', is taken for a sum"),
        ("name,bid\n" + BODY + "Average,5.33\n", "Row 5, 'Average'"),
        ("name,bid\n" + BODY + "Sum,16\nMax,8\nCount,3\n", "left out: rows 5, 6, 7"),
        ("name,bid\n" + BODY + ",16\nPrices are in euro\n", "Row 5, which has no name"),
        ("name,bid\nIda,8\nJon,2\nSubtotal,10\nKim,6\nSubtotal,6\nTotal,16\n", "rows 4, 6, 7"),
        ("name,bid,qty\nIda,8,1\nJon,2,1\nKim,6,2\n,5.5,4\n", "Row 5, which has no name"),
        ("name,bid,budget\nIda,8,1\nJon,2,1\nKim,6,2\n,,4\n", "Row 5, which has no name"),
        ("no,name,bid\n1,Ida,8\n2,Jon,2\n3,Kim,6\nTotal,,16\n", "Row 5, 'Total'"),
        (BODY + ",16\n", "Row 4, which has no name"),
    ],
)
def test_each_row_that_is_left_out_is_accounted_for(content, words):
    assert bids(content) == BIDS and words in notes(content)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (",7\n", "without a name bids all the same: row 5"),
        (",16\n,3\nLu,1\n", "without a name bids all the same: rows 5, 6"),
        ("Total,7\n", "'Total' is not the sum of other rows"),
        ("Everybody,16\n", "Row 5 bids, though its value is the sum"),
        ("Max,8\n", ""),
    ],
)
def test_a_row_that_may_be_a_bid_stays(rest, words):
    content = "name,bid\n" + BODY + rest
    assert len(bids(content)) == content.count("\n") - 1 and words in notes(content)


def test_sums_of_groups():
    content = "lot,name,bid\nx,A,5\nx,B,4\nx Total,,9\ny,C,3\ny,D,1\ny,,4\nGrand Total,,13\n"
    assert [list(a.rows) for a in table(content, group_by="lot").auctions] == [[2, 3], [5, 6]]
    keywords = "keyword,name,bid\ntotal recall,A,1\ntotal recall,B,2\ntotal recall,C,3\n"
    assert len(read(keywords, group_by="keyword")) == 3


def test_other_lists_of_a_json_file_are_accounted_for():
    book = json.dumps({"bids": [{"price": 4}], "asks": [{"price": 5}]})
    assert "The list 'bids' is read, and not 'asks'" in notes(book)


@pytest.mark.parametrize(
    ("header", "buy", "sell"),
    [
        ("side", "BUY", "SELL"),
        ("type", "Bid", "Ask"),
        ("x", "B", "S"),
        ("curve", "demand", "supply"),
        ("order", "BUY_LIMIT", "SELL_LIMIT"),
    ],
)
def test_sell_orders_among_the_bids_are_refused(header, buy, sell):
    buyers = "".join(f"{buy},b{k},4\n" for k in range(120))
    content = f"{header},name,price\n{sell},early,9\n{buyers}{sell},late,9\n"
    assert f"row 2, column '{header}': '{sell}' marks a sell order" in refusal(content)
    assert f"--where {header}={buy} " in refusal(content)
    assert len(read(content, where=[(header, buy)])) == 120
    assert "marks sell orders" in notes(content, where=[(header, sell)])
    assert len(table(content, group_by=header).auctions) == 2


def test_sides_that_show_late_or_in_code():
    late = "kind,price\n" + "buy,4\n" * 200 + "sell,9\n"
    assert "row 202, column 'kind'" in refusal(late)
    assert "--where 1=buy " in refusal("buy,4\nsell,9\n")
    assert "row 202" in refusal("type,price\n" + "B,4\n" * 200 + "S,9\n")
    assert "though 'Side' holds '1', '2'" in notes("Side,price\n1,4\n2,9\n")
    assert notes("lot,price\nA,4\nB,9\nS,3\n") == ""


LOTS = "lot,round,name,bid,budget\n7,a,Ida,8,5\n7.0,b,Jon,2,1\n9,a,Kim,oops,3\n9,b,Ida,4,\n"


def test_where_keeps_one_of_the_values_in_each_column():
    assert bids(LOTS, where=[("lot", "7")]) == BIDS[:2]
    assert bids(LOTS, where=[("1", "7"), ("Round", "B")]) == [("Jon", "2")]
    assert len(bids(LOTS, where=[("name", "ida"), ("name", "Jon")])) == 3
    assert "keeps 2 of 4 rows, and leaves out rows 4, 5" in notes(LOTS, where=[("lot", "7")])
    assert "column 'round' holds 'a', 'b'" in refusal(LOTS, where=[("round", "c")])
    assert "did you mean round?" in refusal(LOTS, where=[("rund", "a")])


def test_where_keeps_a_budget_that_stands_on_a_row_left_out():
    assert read(LOTS, where=[("round", "b")]) == [("Jon", "2", "1"), ("Ida", "4", "5")]


def test_where_serves_every_command(command):
    book = saved("side,name,price,qty\nBUY,Ida,8,1\nBUY,Jon,2,1\nSELL,Mill,30,1\n")
    where = "--where", "side=BUY"
    assert column(command.json("run", "second-price", book, *where), "payment") == ["2", "0"]
    assert command.json("compare", book, "second-price", *where)["bidder_count"] == 2
    [result] = command.json("check", "second-price", "--on", book, *where)["results"]
    assert result["bidders"] == 2 and "leaves out row 4" in result["notes"][0]
    assert "--where needs --on" in command.refusal("check", "second-price", *where)


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
@pytest.mark.parametrize(
    "content",
    ["name,price,qty\nIda,8,5\nJon,1,90\n", "name,price,qty,budget\nIda,8,5,40\nJon,1,90,90\n"],
)
def test_a_share_above_the_quantity_is_flagged(command, content, arithmetic):
    arguments = "run", "uniform-price", saved(content), "--arithmetic", arithmetic, "--supply"
    data = command.json(*arguments, 100)
    assert [bidder["over_quantity"] for bidder in data["bidders"]] == [True, False]
    assert "The share is above the quantity asked for: Ida (row 2)." in data["notes"]
    assert "over quantity" in command(*arguments, 100)[1]
    assert command(*arguments, 100, "--format", "csv")[1].split()[1].endswith("false,true")
    assert not command.json(*arguments, 5)["bidders"][0]["over_quantity"]


def test_bad_quantities_beside_budgets_stop_nothing():
    content = "name,bid,budget,qty\nIda,8,5,a dozen\n"
    assert read(content) == [("Ida", "8", "5")] and "'a dozen'" in notes(content)


def test_compare_skips_what_needs_budgets(command):
    arguments = "compare", saved("name,bid\n" + BODY), "golden-ratio"
    data = command.json(*arguments, "second-price")
    assert [entry["revenue"]["exact"] for entry in data["mechanisms"]] == ["6"]
    assert "needs budgets" in data["skipped"][0]["reason"]
    assert "nothing ran; golden-ratio: it needs budgets" in command.refusal(*arguments)
    assert not command.json(*arguments, "--missing-budget", "unlimited")["skipped"]
