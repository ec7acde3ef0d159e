"""The command line as a person or a CI job meets it."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from command_support import QUICK
from support import cli_json

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def test_json_stands_alone_and_nothing_else_is_left_in_the_folder():
    code, data = cli_json("check", "mechanisms.py:second", "--property", "truthful", *QUICK)
    [found] = data["results"]
    assert (code, data["format"]) == (0, 1)
    assert (found["mechanism"], found["bidders"], found["verdict"]) == ("second", 2, "proved")
    assert found["counterexample"] is None
    assert sorted(os.listdir()) == ["cache", "mechanisms.py"]


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        (["mechanisms:second"], 0, "6 proved"),
        (["mechanisms.py"], 1, "truthful, 2 bidders: REFUTED"),
        (["."], 1, "gains 1"),
        (["mechanisms.py", "--property", "feasible"], 0, "1 proved"),
        (["mechanisms.py:floating"], 0, "mechanisms.py:22: the outcome depends on a root"),
        (["mechanisms.py:floating", "--require", "proof"], 3, "3 tested"),
        (["golden-ration"], 2, "did you mean golden-ratio"),
        (["mechanism.py:second"], 2, "did you mean mechanisms.py"),
        (["mechanisms.py:secnd"], 2, "did you mean second"),
        (["second-price", "--property", "truthfull"], 2, "did you mean truthful"),
        (["mechanisms.py:foreign"], 2, "def adapter(values):"),
        (["mechanisms.py:floating", "--property", "truthful"], 2, "--payments myerson"),
        (["second-price", "--property", "ratio"], 2, "claims no ratio"),
        (["second-price", "--ratio", "two"], 2, "ratio must be a number"),
        (["second-price", "--time-limit", "nan"], 2, "time limit"),
        (["random-sampling", "--set", "betta=1"], 2, "did you mean beta"),
        (["second-price", "--junit", "mechanisms.py/out.xml"], 2, "cannot write"),
        (["second-price", "--time-limit", "inf", "--property", "feasible"], 0, "1 proved"),
        (["second-price", "--max-value", "log(9)"], 2, "max_value must be a fraction"),
        (["second-price", "--ratio", "log(6)", "--property", "ratio"], 0, "No proof: an outcome"),
        ([], 2, "nothing to check"),
    ],
)
def test_exit_codes_and_messages(run, arguments, code, text):
    found, out, err = run("check", *arguments, *QUICK)
    assert (found, text in (err if code == 2 else out)) == (code, True), out + err
    assert "Traceback" not in err


def test_users_text_stays_text_in_every_output(run):
    name = "<b>x</b>|[a](b)`\x1b[31m\n# h"
    source = f"import bidproof\n@bidproof.mechanism(name={name!r})\ndef f(values):\n"
    Path("odd.py").write_text(source + "    raise ValueError('``` ]]> <i> \\x00')")
    _, out, _ = run("check", "odd.py", "--junit", "j.xml", "--markdown", "m.md", *QUICK)
    assert "\x1b" not in out
    suite = ElementTree.parse("j.xml").find("testsuite")
    assert suite.get("name").startswith("<b>x</b>|") and suite.get("failures") == "1"
    assert "]]> <i>" in suite.find("testcase/failure").text
    prose = re.sub(r"(?s)````text\n.*?\n````", "", Path("m.md").read_text())
    assert not re.search(r"<b>|<i>|\]\(|\n# h", prose)


SPINS = """
import os
def f(values):
    if len(values) == 3:
        open(f"pid-{os.getpid()}", "w").close()
        while True:
            pass
    return [0] * len(values)
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_an_interrupted_check_reports_so_far_and_leaves_no_process(stop):
    Path("spins.py").write_text(SPINS)
    command = [sys.executable, "-m", "bidproof", "check", "spins.py:f", "--bidders", "2-4"]
    options = ["--format", "json", "--junit", "j.xml", "--profiles", "2", "--property", "feasible"]
    process = subprocess.Popen(
        command + options,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: [
            signal.signal(s, signal.SIG_DFL) for s in (signal.SIGINT, signal.SIGHUP)
        ],
    )
    wait_until(lambda: list(Path().glob("pid-*")))
    process.send_signal(stop)
    out = process.communicate()[0]
    wait_until(lambda: not any(is_running(file.name[4:]) for file in Path().glob("pid-*")))
    assert not list(Path().glob(".*.part"))
    if stop != signal.SIGKILL:
        data = json.loads(out)
        assert (process.returncode, data["interrupted"]) == (3, True)
        assert [found["bidders"] for found in data["results"]] == [2]
        assert ElementTree.parse("j.xml").find(".//error").get("message") == "interrupted"
