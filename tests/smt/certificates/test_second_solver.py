import json

import pytest
from certificate_support import TARGET, cells_of, certified, rechecked, rewrite
from support import cli_json, result

from bidproof.smt.certificates.trees import MANIFEST

pytestmark = pytest.mark.usefixtures("auction_file")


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


def test_a_split_left_out_of_a_tree_is_contradicted():
    folder = certified(TARGET, "well-defined")
    rewrite(folder, lambda m: m["trees"][0].update(root=cells_of(m, "cell")[0]))
    assert rechecked(folder).faults[0].startswith("cvc5 contradicts assumption 1 on the trace")


def test_a_branch_pruned_wrongly_is_contradicted(certificate):
    rewrite(certificate, lambda m: m["trees"][0]["root"].update(no={"pruned": True}))
    assert rechecked(certificate).contradicted == 1
