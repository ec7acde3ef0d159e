"""Certificates and the cache: neither may vouch for what is no longer so."""

import json
import shutil
import sqlite3
import sys
from pathlib import Path

import pytest
from support import cli_json, result, verdict

import bidproof
from bidproof.smt import backend
from bidproof.smt.proof_trees import MANIFEST, obligations, seal
from bidproof.smt.recheck import recheck

AUCTION = """
from limits import SHARE

def auction(values):
    top = sorted(range(len(values)), key=values.__getitem__)[-1]
    return [SHARE * (i == top) * values[i] / (values[i] + 1) for i in range(len(values))]
"""
TARGET = "auction.py:auction"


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
    return manifest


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
    assert check.confirmed > 20 and not check.faults


def test_certificates_cover_whole_bids_conditions_and_coins():
    def auction(values, rng):
        return [rng.choice([0, 2 * values[0] - values[0] ** 2])]

    options = {"whole": True, "condition": lambda values: values[0] < 3, "certificate": "proofs"}
    assert verdict(auction, "feasible", 1, **options) == "proved"
    check = rechecked("proofs")
    assert check.confirmed and not check.faults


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


def test_a_moved_certificate_finds_its_source_in_the_working_folder(certificate):
    assert not rechecked(shutil.copytree(certificate, "far/far/away/copy")).faults


def test_an_edited_claim_fails_the_recheck(certificate):
    file = certificate / MANIFEST
    file.write_text(file.read_text().replace('"monotone"', '"truthful"'))
    code, data = cli_json("recheck", certificate)
    assert code == 1 and "edited" in data["certificates"][0]["faults"][0]


def test_a_branch_pruned_wrongly_is_contradicted(certificate):
    manifest = rewrite(certificate, lambda m: m["trees"][0]["root"].update(no={"pruned": True}))
    for file in certificate.glob("*.smt2"):
        file.unlink()
    for name, text in obligations(manifest):
        (certificate / name).write_text(text)
    assert rechecked(certificate).contradicted == 1


def test_every_released_format_still_rechecks():
    check = rechecked(Path(__file__).parent / "stored" / "certificate-1")
    assert check.confirmed and not check.faults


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
