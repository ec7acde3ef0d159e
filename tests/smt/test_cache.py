"""The cache may not vouch for what is no longer so."""

import pickle
import sqlite3
from pathlib import Path

import pytest
from certificate_support import TARGET
from support import verdict

import bidproof
from bidproof.smt import backend, cache

pytestmark = pytest.mark.usefixtures("auction_file")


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
