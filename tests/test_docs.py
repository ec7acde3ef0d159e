"""Links lead somewhere, the reference is complete, and the tutorial runs as typed."""

import argparse
import dataclasses
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import bidproof
from bidproof.loading.options import Options
from bidproof.mechanisms.settings import OPTIONS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]
REFERENCE = (ROOT / "docs" / "reference.md").read_text()
COMMANDS = ["check", "run", "compare", "worst_case", "replay", "recheck", "audit", "list"]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_lists_every_flag(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"bidproof.cli.{command}").declare(parser)
    flags = set(parser._option_string_actions)
    assert flags and flags <= set(re.findall(r"--[a-z-]+", REFERENCE))


def test_the_reference_lists_every_setting_option_and_key_of_a_result():
    options = [option.name for option in dataclasses.fields(Options)]
    keys = bidproof.Result("auction", "truthful", 2, bidproof.Verdict.TESTED).to_json()
    assert [name for name in (*OPTIONS, *options, *keys) if f"`{name}`" not in REFERENCE] == []


def test_the_tutorial_runs_as_typed():
    text = (ROOT / "docs" / "tutorial.md").read_text()
    *files, script = re.findall(r"(?s)```python\n(.*?)```", text)
    for name, source in zip(("auction.py", "fixed.py", "uniform.py"), files, strict=True):
        Path(name).write_text(source)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    runs = [
        subprocess.run(
            line, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path}
        )
        for block in re.findall(r"(?s)```sh\n(.*?)```", text)
        for line in block.splitlines()
    ]
    assert [done.returncode for done in runs] == [1, 0, 0, 1, 1, 0, 0, 0]
    assert "truthful, 2 bidders: REFUTED" in runs[0].stdout
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith("refuted 1\n(-1 + sqrt(5))/4 0.68761107589"), done.stderr
