"""`check --on TABLE`."""

from pathlib import Path

import pytest
from table_support import Command, saved

THREE = "name,value,budget\nAnna,4,1\nBo,2,3\nCy,1,2\n"


@pytest.fixture
def command(capfd):
    return Command(capfd)


def gains(result):
    return [entry["gain"] and entry["gain"]["exact"] for entry in result["gains"]]


def test_each_bidders_best_gain_in_the_tables_units(command):
    arguments = "check", "first-price", "--on", saved(THREE), "--supply", 10
    [result] = command.json(*arguments, code=1)["results"]
    assert (result["property"], result["bidders"], result["verdict"]) == ("truthful", 3, "refuted")
    assert gains(result) == ["20", "0", "0"]
    assert result["gains"][0]["report"]["value"]["exact"] == "2"
    text = command(*arguments)[1]
    assert "Anna (row 2) has value 4" in text and "gains 20" in text
    assert not Path(".bidproof").exists()


@pytest.mark.parametrize("name", ["golden-ratio", "random-sampling", "second-price"])
def test_a_table_never_proves(command, name):
    [result] = command.json("check", name, "--on", saved(THREE))["results"]
    assert result["verdict"] == "tested" and gains(result) == ["0", "0", "0"]
    assert {entry["search"] for entry in result["gains"]} == {"searched"}


def test_a_budget_lie_and_a_bidder_who_is_left_out(command):
    table = saved("name,value,budget\nNil,9,0\nA,5,1\nB,5,1\n")
    [result] = command.json("check", "capped-vickrey", "--on", table, code=1)["results"]
    assert gains(result) == [None, "0", "4"]
    assert result["counterexample"]["story"].startswith("B (row 4)")


def test_a_narrow_window_is_found_in_a_larger_table(command):
    Path("rules.py").write_text(
        "def rebate(values):\n"
        "    lucky = 7.3 < values[-1] < 7.300001\n"
        "    return [0] * len(values), [0] * (len(values) - 1) + [-1 if lucky else 0]\n"
    )
    table = saved("value\n" + "".join(f"{k}\n" for k in range(20, 0, -1)))
    [result] = command.json("check", "rules.py:rebate", "--on", table, code=1)["results"]
    assert gains(result) == ["0"] * 19 + ["1"]


def test_a_general_valuation_is_misreported_too(command):
    Path("rules.py").write_text("def own_bid(valuations):\n    return [1], [valuations[0](1)]\n")
    table = saved('[{"valuation": {"steps": [[0.5, 3]]}}]')
    [result] = command.json("check", "rules.py:own_bid", "--on", table, code=1)["results"]
    assert gains(result) == ["3"] and result["gains"][0]["search"] == "spot-checked"


def test_groups_and_other_properties(command):
    table = saved("lot,name,value,budget\na,A,4,1\na,B,2,3\nb,C,9,1\nb,D,9,1\n")
    flags = "--group-by", "lot", "--property", "ratio", "--ratio", "1.2"
    results = command.json("check", "golden-ratio", "--on", table, *flags, code=1)["results"]
    assert [(r["group"], r["verdict"]) for r in results] == [("a", "refuted"), ("b", "tested")]


def test_a_function_that_hangs_ends_at_the_time_limit(command):
    Path("rules.py").write_text("def forever(values):\n    while True:\n        pass\n")
    flags = "--on", saved(THREE), "--time-limit", 0.5
    [result] = command.json("check", "rules.py:forever", *flags, code=3)["results"]
    assert result["verdict"] == "unknown" and gains(result) == [None] * 3


def test_a_function_that_raises_is_not_well_defined(command):
    Path("rules.py").write_text(
        "def odd(values):\n    return [0] * 3, [0 / (v - 2) for v in values]\n"
    )
    results = command.json("check", "rules.py:odd", "--on", saved(THREE), code=1)["results"]
    assert (results[0]["property"], results[0]["verdict"]) == ("well-defined", "refuted")


def test_flags_that_do_not_apply_are_refused(command):
    table = saved(THREE)
    assert "--bidders" in command.refusal("check", "first-price", "--on", table, "--bidders", 2)
    assert "--group-by needs --on" in command.refusal("check", "first-price", "--group-by", "x")
    flags = "--on", table, "--property", "budget-feasible"
    assert "takes no budgets" in command.refusal("check", "first-price", *flags)
