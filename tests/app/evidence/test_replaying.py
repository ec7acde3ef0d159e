import json
from pathlib import Path

import pytest
from command_support import fix
from support import ROOT

import bidproof

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def test_a_report_that_the_property_does_not_cover_is_refused():
    with pytest.raises(bidproof.InputError, match="private"):
        bidproof.assert_holds("golden-ratio", "truthful", [4, 2], [1, 3], bidder=1, report_budget=1)
    with pytest.raises(bidproof.InputError, match="floats must be true or false"):
        bidproof.check("second-price", floats="no")


def test_a_counterexample_is_saved_replayed_and_pasted_as_a_test(run):
    run("check", "mechanisms.py")
    [saved] = Path(".bidproof/counterexamples").iterdir()
    pasted = {"bidproof": bidproof}
    exec(json.loads(saved.read_text())["test"], pasted)
    assert run("replay", saved)[0] == 1
    with pytest.raises(AssertionError, match="gains 1"):
        pasted["test_mine_truthful"]()
    fix()
    assert run("replay", saved)[0] == 0
    pasted["test_mine_truthful"]()


@pytest.mark.parametrize("stored", sorted((ROOT / "tests" / "stored").glob("counterexample*")))
def test_every_released_format_still_replays(stored, monkeypatch):
    monkeypatch.chdir(stored.parent)  # A file names its target from the working folder.
    assert bidproof.replay(stored).story == json.loads(stored.read_text())["story"]
