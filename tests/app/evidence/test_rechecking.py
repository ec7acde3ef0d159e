"""A certificate may not vouch for what is no longer so."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from certificate_support import AUCTION, STORED, TARGET, certified, rechecked, rewrite
from support import cli, cli_json, verdict

import bidproof
from bidproof.smt.certificates.trees import MANIFEST

pytestmark = pytest.mark.usefixtures("auction_file")
PAY_AS_BID = """
def auction(values, cut=1):
    won = [int(i == values.index(max(values))) for i in range(len(values))]
    return won, [cut * x * v for x, v in zip(won, values)]
"""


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


def test_every_released_format_still_rechecks():
    first, second = (rechecked(STORED / f"certificate-{version}") for version in (1, 2))
    assert first.confirmed and not first.faults and "format 1" in first.unchecked[0]
    assert second.confirmed and second.cells and not second.faults and not second.unchecked


def test_the_stored_formats_of_further_markets_still_open():
    check = rechecked(STORED / "certificate-3")
    assert check.confirmed and check.cells and not check.faults and not check.unchecked
    assert bidproof.replay(STORED / "counterexample-2.json", f"{STORED}/market.py:hire")
