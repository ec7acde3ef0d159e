"""Certificates and the cache: neither may vouch for what is no longer so."""

import contextlib
import json
import pickle
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, cli, cli_json, result, verdict

import bidproof
from bidproof.evidence.rechecking import recheck
from bidproof.loading.targets import find_in
from bidproof.smt import backend, cache
from bidproof.smt.certificates import sources
from bidproof.smt.certificates.trees import MANIFEST, Uncovered, leaves, obligations, seal

AUCTION = """
from limits import SHARE

def auction(values):
    top = sorted(range(len(values)), key=values.__getitem__)[-1]
    return [SHARE * (i == top) * values[i] / (values[i] + 1) for i in range(len(values))]
"""
TARGET = "auction.py:auction"
PAY_AS_BID = """
def auction(values, cut=1):
    won = [int(i == values.index(max(values))) for i in range(len(values))]
    return won, [cut * x * v for x, v in zip(won, values)]
"""
CAP = """
import bidproof

@bidproof.define_property("capped")
def capped(trial):
    yield bidproof.at_most(trial.allocation[0], 1)
"""
STORED = ROOT / "tests" / "stored"


@pytest.fixture(autouse=True)
def source(isolated, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    Path("auction.py").write_text(AUCTION)
    Path("limits.py").write_text("SHARE = 1")


@pytest.fixture
def certificate():
    return result(TARGET, "monotone", 3, engine="smt", certificate="proofs").certificate


def rechecked(folder):
    [check] = recheck(Path(folder), 20, 1, lambda text: None)
    return check


def rewrite(folder, change):
    """A forger who keeps the files consistent with each other."""
    manifest = json.loads((folder / MANIFEST).read_text())
    change(manifest)
    (folder / MANIFEST).write_text(json.dumps(manifest | {"seal": seal(manifest)}))
    with contextlib.suppress(Uncovered):
        files = dict(obligations(manifest))
        for file in folder.glob("*.smt2"):
            file.unlink()
        for name, text in files.items():
            (folder / name).write_text(text)


def certified(target, prop, bidders=2, **options):
    found = result(target, prop, bidders, engine="smt", certificate="proofs", **options)
    assert found.verdict == "proved"
    return found.certificate


def cells_of(manifest, key):
    return [leaf for tree in manifest["trees"] for _, leaf in leaves(tree) if key in leaf]


def test_cvc5_confirms_a_certificate(certificate):
    code, data = cli_json("recheck", "proofs")
    files = list(certificate.glob("*.smt2"))
    assert (code, data["confirmed"], data["contradicted"]) == (0, len(files), 0)
    assert {file.stem.rpartition("-")[2] for file in files} == {"pruned", "cell"}


def test_cvc5_contradicts_nothing_in_golden_ratio():
    found = result("golden-ratio", "monotone", 2, engine="smt", certificate="proofs")
    manifest = json.loads((found.certificate / MANIFEST).read_text())
    assert manifest["solver"].startswith("z3") and "ranked-rule" in manifest["lemmas"]
    check = rechecked("proofs")
    assert check.confirmed > 20 and check.cells == found.cells and not check.faults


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


def test_recheck_says_that_it_cannot_run_what_has_no_name():
    folder = certified(TARGET, "feasible", 1, condition=lambda values: values[0] < 3)
    check = rechecked(folder)
    assert check.confirmed and not check.faults and not check.cells
    assert "the setting condition has no name" in check.unchecked[0]
    rewrite(folder, lambda m: m["trees"].pop())
    assert rechecked(folder).faults == ["it lacks trees for feasible"]


@pytest.mark.parametrize(("guard", "derived"), [("__name__ == '__main__'", True), ("1", False)])
def test_a_script_is_never_run_a_second_time(guard, derived):
    Path("script.py").write_text(
        f"{AUCTION}\nif {guard}:\n    import bidproof\n    open('runs', 'a').write('x')\n"
        "    bidproof.check(auction, properties='feasible', bidders=1, engine='smt', "
        "certificate='proofs')"
    )
    subprocess.run([sys.executable, "script.py"], check=True)
    check = rechecked("proofs")
    assert (check.faults, bool(check.cells), Path("runs").read_text()) == ([], derived, "x")


def test_recheck_prints_the_whole_claim_and_a_refutation_removes_it():
    Path("auction.py").write_text(PAY_AS_BID)
    folder = certified(TARGET, "truthful", 1, max_value=7, parameters={"cut": "0"})
    done = cli("recheck", "proofs", "--require", "proof")
    assert done.returncode == 0
    for part in ("auction, truthful, 1 bidder", "values >= 0 and <= 7", "cut = 0", "supply = 1"):
        assert part in done.stdout
    other = certified(TARGET, "feasible")
    assert verdict(TARGET, "truthful", 1, certificate="proofs") == "refuted"
    assert not folder.exists() and other.exists()


SOURCES = {
    "auction.py": "import importlib, json, bidproof, hint, rule\n"
    "SHARE = json.load(open('share.json')) * importlib.import_module('plug' + 'in').ONE\n"
    "@bidproof.mechanism(price=hint.price, condition=rule.holds)\n"
    "def auction(values, scale=None):\n    return [scale(SHARE) / len(values) for _ in values]",
    "share.json": "1",
    "plugin.py": "ONE = 1",
    "hint.py": "def price(values):\n    return 0",
    "rule.py": "def holds(values):\n    return values[0] < 9",
    "scaling.py": "def halved(x):\n    return x / 2",
    "cap.py": CAP + "open('cap.txt').read()",
    "cap.txt": "1",
}


def test_every_file_that_a_proof_rests_on_is_hashed():
    for name, text in SOURCES.items():
        Path(name).write_text(text)
    scale = {"scale": find_in("scaling.py", "halved")}
    found = bidproof.check(
        TARGET, properties="cap.py:capped", bidders=2, parameters=scale, certificate="proofs"
    )
    assert found.ok and rechecked("proofs").cells
    for name, text in SOURCES.items():
        Path(name).write_text(text + " ")
        assert rechecked("proofs").faults == [f"the source file ../../{name} has changed"]
        Path(name).write_text(text)


def test_the_definition_of_a_built_in_property_is_hashed(certificate, monkeypatch):
    hashed = sources.file_hash
    monkeypatch.setattr(sources, "file_hash", lambda f: "" if f.stem == "monotone" else hashed(f))
    [fault] = rechecked(certificate).faults
    assert fault.endswith("definitions:monotone.py has changed")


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


def test_a_split_left_out_of_a_tree_is_contradicted():
    folder = certified(TARGET, "well-defined")
    rewrite(folder, lambda m: m["trees"][0].update(root=cells_of(m, "cell")[0]))
    assert rechecked(folder).faults[0].startswith("cvc5 contradicts assumption 1 on the trace")


def test_the_premises_of_lemmas_need_their_trees():
    folder = certified(TARGET, "truthful", payments="myerson")
    assert not rechecked(folder).faults
    rewrite(folder, lambda m: m.update(trees=[t for t in m["trees"] if t["title"][:4] != "mono"]))
    assert rechecked(folder).faults == ["it lacks trees for monotone"]


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (lambda folder: min(folder.glob("*.smt2")).unlink(), "is missing"),
        (lambda folder: min(folder.glob("*.smt2")).write_text("(assert false)"), "has been edited"),
        (lambda folder: (folder / MANIFEST).unlink(), "cannot be read"),
        (lambda folder: (folder / MANIFEST).write_text("[1"), "cannot be read"),
        (lambda folder: Path("auction.py").write_text(AUCTION + "#"), "auction.py has changed"),
        (lambda folder: Path("limits.py").write_text("SHARE = -1"), "limits.py has changed"),
        (
            lambda folder: rewrite(folder, lambda m: m["trees"][0]["root"].update(no=None)),
            "does not cover",
        ),
    ],
)
def test_damage_fails_the_recheck(certificate, damage, complaint):
    damage(certificate)
    assert complaint in rechecked(certificate).faults[0]


@pytest.mark.parametrize("target", [TARGET, "auction:auction"])
def test_a_moved_certificate_finds_its_source_in_the_working_folder(target):
    check = rechecked(shutil.copytree(certified(target, "feasible"), "far/far/away/copy"))
    assert check.cells and not check.faults


def test_an_edited_claim_fails_the_recheck(certificate):
    file = certificate / MANIFEST
    file.write_text(file.read_text().replace('"monotone"', '"truthful"'))
    code, data = cli_json("recheck", certificate)
    assert code == 1 and "edited" in data["certificates"][0]["faults"][0]


def test_a_branch_pruned_wrongly_is_contradicted(certificate):
    rewrite(certificate, lambda m: m["trees"][0]["root"].update(no={"pruned": True}))
    assert rechecked(certificate).contradicted == 1


def test_every_released_format_still_rechecks():
    first, second = (rechecked(STORED / f"certificate-{version}") for version in (1, 2))
    assert first.confirmed and not first.faults and "format 1" in first.unchecked[0]
    assert second.confirmed and second.cells and not second.faults and not second.unchecked


@pytest.mark.parametrize(
    ("forge", "lacking"),
    [
        (lambda m: m.update(trees=[]), "the trace"),
        (lambda m: m["trees"].pop(), "feasible"),
        (lambda m: m.update(property="monotone"), "monotone"),
    ],
)
def test_format_1_needs_its_trees_too(forge, lacking):
    folder = shutil.copytree(STORED, Path("stored")) / "certificate-1"
    rewrite(folder, forge)
    assert rechecked(folder).faults[0] == f"it lacks trees for {lacking}"


def test_an_unchanged_mechanism_is_proved_again_from_the_cache(monkeypatch):
    assert verdict(TARGET, "monotone", 3, engine="smt") == "proved"
    monkeypatch.setattr(backend, "solve", lambda *_: backend.NoModel.UNKNOWN)
    assert verdict(TARGET, "monotone", 3, engine="smt") == "proved"
    assert verdict(TARGET, "monotone", 3, engine="smt", cache=False) == "unknown"


def test_a_changed_helper_gets_no_stale_proof():
    assert verdict(TARGET, "feasible", engine="smt") == "proved"
    Path("limits.py").write_text("SHARE = 2")
    assert verdict(TARGET, "feasible", engine="smt") == "refuted"


@pytest.mark.parametrize("damage", ["all unsat", "swapped", "garbage", "truncated"])
def test_a_damaged_cache_changes_no_verdict(damage):
    Path("limits.py").write_text("SHARE = 2")
    options = {"properties": ["feasible", "monotone"], "bidders": 3, "engine": "smt"}
    before = [found.verdict for found in bidproof.check(TARGET, **options)]
    [file] = Path("cache").iterdir()
    statements = {
        "all unsat": "update answers set answer = '[0]'",
        "swapped": "update answers set (answer, seal) = "
        "(select answer, seal from answers where answer like '[%')",
    }
    if damage in statements:
        with sqlite3.connect(file) as database:
            assert database.execute(statements[damage]).rowcount
    else:
        file.write_bytes(b"junk" * 999 if damage == "garbage" else file.read_bytes()[:9000])
    assert (
        [found.verdict for found in bidproof.check(TARGET, **options)]
        == before
        == ["refuted", "proved"]
    )


@pytest.mark.parametrize("start", [100, 4096, 8192])
def test_a_cache_damaged_past_its_header_is_rebuilt(start, monkeypatch):
    assert verdict(TARGET, "monotone", engine="smt") == "proved"
    [file] = Path("cache").iterdir()
    file.write_bytes(file.read_bytes()[:start].ljust(file.stat().st_size, b"\xfe"))
    assert verdict(TARGET, "monotone", engine="smt") == "proved"
    monkeypatch.setattr(backend, "solve", lambda *_: backend.NoModel.UNKNOWN)
    assert verdict(TARGET, "monotone", engine="smt") == "proved"


def test_the_cache_folder_is_that_of_the_machine_that_uses_it(monkeypatch):
    sent = pickle.dumps(cache.default_folder())
    monkeypatch.setenv("BIDPROOF_CACHE", "elsewhere")
    assert pickle.loads(sent) == Path("elsewhere")


def test_the_stored_formats_of_further_markets_still_open():
    check = rechecked(STORED / "certificate-3")
    assert check.confirmed and check.cells and not check.faults and not check.unchecked
    assert bidproof.replay(STORED / "counterexample-2.json", f"{STORED}/market.py:hire")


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
