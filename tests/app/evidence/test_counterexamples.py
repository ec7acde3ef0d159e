import json
from pathlib import Path

import pytest
from command_support import QUICK
from support import ROOT

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def test_a_saved_counterexample_is_tried_first(run):
    Path("rare.py").write_text("def f(values):\n    return [1 + (values == [7919, 104729]), 0]")
    arguments = ("check", "rare.py:f", "--property", "feasible", *QUICK)
    assert run(*arguments)[0] == 1
    assert run(*arguments, "--engine", "search")[0] == 1
    assert run(*arguments, "--engine", "search", "--no-save")[0] == 0


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"format": 99}, "format is 99"),
        ({"bids": [{"value": "open('ran', 'w')"}]}, "bid 1: a value must be a number"),
        ({"bids": 3}, "no list of `bids`"),
        ({"bidder": 5}, "`bidder` must be"),
        ({"settings": {"condition": "x"}}, "unknown setting"),
        ({"property": "mechanisms.py:second"}, "no name of a property"),
    ],
)
def test_a_bad_counterexample_file_is_refused(run, change, text):
    stored = ROOT / "tests" / "stored" / "counterexample-1.json"
    Path("bad.json").write_text(json.dumps(json.loads(stored.read_text()) | change))
    code, _, err = run("replay", "bad.json")
    assert code == 2 and text in err and not Path("ran").exists()
