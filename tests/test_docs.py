"""The docs' links lead somewhere, and the tutorial runs as typed."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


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
