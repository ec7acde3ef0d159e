"""The commands of docs/markets.md run as typed, and reach the verdicts in their comments."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from support import ROOT
from table_support import Command

SECTIONS = re.findall(r"(?s)\n## (.*?)\n(.*?)(?=\n## |$)", (ROOT / "docs/markets.md").read_text())
WITH_COMMANDS = {title: text for title, text in SECTIONS if "```sh" in text}


@pytest.mark.parametrize("title", WITH_COMMANDS)
def test_the_commands_run_as_typed(title, capfd):
    text, command = WITH_COMMANDS[title], Command(capfd)
    for name, source in re.findall(r"(?s)```python\n# (\S+)\n(.*?)```", text):
        Path(name).write_text(source)
    for line in "".join(re.findall(r"(?s)```sh\n(.*?)```", text)).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if program != "bidproof":
            subprocess.run(line, shell=True, check=True)
            continue
        code, out, err = command(*arguments)
        verdict = line.partition("  # ")[2]
        assert code == int(verdict == "refuted"), err
        assert not verdict or re.search(rf"(?m)^\d {verdict}$", out), out
