from pathlib import Path

import pytest
from command_support import fix

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def test_the_gate_reads_pyproject_and_flags_override_it(run, monkeypatch):
    config = (
        '[tool.bidproof]\ntargets = ["mechanisms.py"]\nbidders = 3\nexpect-refuted = ["truthful"]'
    )
    Path("pyproject.toml").write_text(config)
    Path("deeper").mkdir()
    monkeypatch.chdir("deeper")
    code, out, _ = run("check")
    assert code == 0 and "3 bidders: refuted (expected)" in out
    monkeypatch.chdir("..")
    run("check")
    assert len(list(Path().rglob("counterexamples/*.json"))) == 1
    fix()
    code, out, _ = run("check", "--bidders", "2")
    assert code == 1 and "2 bidders" in out and "no longer is" in out
    Path("pyproject.toml").write_text(config + "\ntime_limt = 3")
    code, _, err = run("check")
    assert code == 2 and "pyproject.toml" in err and "did you mean time-limit" in err
