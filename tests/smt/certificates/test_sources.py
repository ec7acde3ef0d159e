from pathlib import Path

import pytest
from certificate_support import TARGET, rechecked

import bidproof
from bidproof.loading.targets import find_in
from bidproof.smt.certificates import sources

pytestmark = pytest.mark.usefixtures("auction_file")
CAP = """
import bidproof

@bidproof.define_property("capped")
def capped(trial):
    yield bidproof.at_most(trial.allocation[0], 1)
"""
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
