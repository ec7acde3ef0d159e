"""`make test-minimums` tests what pyproject.toml promises."""

import tomllib

from support import ROOT


def test_every_declared_minimum_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [each for extra in project["optional-dependencies"].values() for each in extra]
    declared = [each for each in project["dependencies"] + extras if "bidproof" not in each]
    pins = [line for line in (ROOT / "minimums.txt").read_text().splitlines() if line[0] != "#"]
    assert sorted(pin.replace("==", ">=") for pin in pins) == sorted(declared)
