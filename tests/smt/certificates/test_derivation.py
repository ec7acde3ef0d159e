import json
import shutil
from pathlib import Path

import pytest
from certificate_support import TARGET, cells_of, certified, rechecked, rewrite
from support import ROOT

from bidproof.loading.targets import find_in
from bidproof.smt.certificates.trees import MANIFEST

pytestmark = pytest.mark.usefixtures("auction_file")
KINDS = """
import bidproof

def lottery(values, rng):
    return [rng.choice([0, 2 * values[0] - values[0] ** 2])]

def rounds_down(values):
    return [int(v) * bidproof.sqrt(2) / 10 for v in values]

def below_three(values):
    return values[0] < 3
"""


@pytest.mark.parametrize(
    ("name", "settings"), [("lottery", {"whole": True}), ("rounds_down", {"max_value": 2})]
)
def test_whole_bids_conditions_coins_roots_and_rounding_are_derived_again(name, settings):
    Path("kinds.py").write_text(KINDS)
    function, condition = (find_in("kinds.py", each) for each in (name, "below_three"))
    check = rechecked(certified(function, "feasible", 1, condition=condition, **settings))
    assert check.confirmed and check.cells and not check.faults and not check.unchecked


def test_a_change_that_no_hash_sees_is_found_by_running_the_function(monkeypatch):
    Path("limits.py").write_text("import os\nSHARE = int(os.environ.get('SHARE', 1))")
    folder = certified(TARGET, "feasible")
    monkeypatch.setenv("SHARE", "2")
    assert "a goal here that the certificate lacks" in rechecked(folder).faults[0]


def drop_last_tree(manifest):
    manifest["jobs"][manifest["trees"].pop()["job"]]["roots"] -= 1


def drop_goals(manifest):
    for cell in cells_of(manifest, "goals"):
        cell["goals"] = []


def narrow_the_domain(manifest):
    manifest["terms"].append("(< value1 0.0)")
    manifest["trees"][-1]["domain"].append(len(manifest["terms"]) - 1)


@pytest.mark.parametrize(
    ("forge", "complaint"),
    [
        (lambda m: m.update(trees=[], jobs=[]), "lacks trees for the trace"),
        (lambda m: m["trees"].pop(), "lacks trees for monotone"),
        (lambda m: m.update(property="feasible"), "lacks trees for feasible"),
        (lambda m: m.update(bidders=4), "none for the trace"),
        (lambda m: m.update(domain="values >= 1"), "but the code has values >= 0"),
        (lambda m: m.update(whole=True), "whether bids are whole"),
        (lambda m: m.update(sources={}), "holds no hash"),
        (drop_last_tree, "no tree of monotone covers part 2 of 2"),
        (narrow_the_domain, "no tree of monotone covers part 2 of 2"),
        (drop_goals, "a goal here that the certificate lacks"),
        (lambda m: cells_of(m, "cell")[0].update(point=["-1"] * 3), "the point is not in the cell"),
    ],
)
def test_a_consistent_certificate_that_proves_less_than_its_claim_fails(forge, complaint):
    folder = certified(TARGET, "monotone")
    rewrite(folder, forge)
    assert complaint in rechecked(folder).faults[0]


@pytest.mark.parametrize(
    ("rule", "prop", "settings", "version"),
    [
        ("second_price", "truthful", {}, 2),
        ("second_price", "false-name-proof", {}, 3),
        ("second_price", "truthful", {"for_all": "reserve=-2..", "min_value": -2}, 3),
        ("proportional_share", "feasible", {"parameters": {"purse": 4}, "supply": 2}, 3),
        ("good_by_good", "monotone", {"goods": 2}, 3),
        ("slot_vcg", "truthful", {"slots": "5,3", "whole": True}, 3),
        ("mcafee", "budget-balanced", {"sellers": 1}, 3),
    ],
)
def test_a_proof_in_any_market_is_derived_again(rule, prop, settings, version):
    shutil.copy(ROOT / "tests" / "market_rules.py", "rules.py")
    folder = certified(f"rules.py:{rule}", prop, **settings)
    check = rechecked(folder)
    assert check.cells and not (check.faults or check.unchecked or check.contradicted)
    assert json.loads((folder / MANIFEST).read_text())["format"] == version
