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
from support import ROOT, cli, cli_json

import bidproof
from bidproof.cli import main

AUCTIONS = """
import os
import bidproof

print("noise while importing")


def second(values):
    print("noise while running")
    winner = values.index(max(values))
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [x * sorted(values)[-2] for x in shares]


@bidproof.mechanism(properties=["truthful"], bidders=2)
def mine(values):
    shares, payments = second(values)
    return shares, [x * v for x, v in zip(shares, values)]  # fault


def floating(values):
    return [(values[0] ** 0.25 < 0) * 1, 0]


def foreign(bids, reserve):
    pass


os.write(1, b"noise from below Python")
"""
QUICK = ("--bidders", "2", "--profiles", "4", "--jobs", "1")


@pytest.fixture(autouse=True)
def auctions(isolated):
    Path("mechanisms.py").write_text(AUCTIONS)


@pytest.fixture
def run(capfd):
    """The command in this process, which is quicker."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capfd.readouterr()

    path = list(sys.path)
    yield run
    sys.path[:] = path


def fix():
    Path("mechanisms.py").write_text(
        re.sub(r"return .*  # fault", "return shares, payments", AUCTIONS)
    )


def imported_by(*arguments):
    done = cli(*arguments, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_and_replay_load_no_engine(run):
    assert not {"z3", "hypothesis", "numpy", "flint"} & imported_by("--help")
    run("check", "mechanisms.py")
    [saved] = Path(".bidproof/counterexamples").iterdir()
    loaded = imported_by("replay", saved)
    assert "flint" in loaded and not {"z3", "hypothesis"} & loaded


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


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("x = 1\n1 / 0", "broken.py:2: ZeroDivisionError"),
        ("\n\ndef f(:", "broken.py:3: SyntaxError"),
    ],
)
def test_a_file_that_fails_to_import_shows_its_own_line(run, source, text):
    Path("broken.py").write_text(source)
    code, _, err = run("check", "broken.py:f")
    assert code == 2 and text in err


def test_a_fault_in_bidproof_has_its_own_exit_code(run, monkeypatch):
    monkeypatch.setattr("bidproof.smt.solver.Solver.find", lambda *_: [][0])
    code, out, err = run("check", "first-price", "--junit", "j.xml", *QUICK)
    assert code == 4 and "IndexError" in err
    assert "truthful, 2 bidders: REFUTED" in out and "a fault in bidproof: IndexError" in out
    assert ElementTree.parse("j.xml").find("testsuite").get("errors") == "5"


def test_targets_in_a_folder_each_import_their_own_neighbours(run):
    source = "import bidproof\n@bidproof.mechanism\ndef f(values):\n    import part\n"
    for folder, share in (("both/a", 2), ("both/b", 1)):
        Path(folder).mkdir(parents=True)
        Path(folder, "part.py").write_text(f"SHARE = {share}")
        Path(folder, "sale.py").write_text(source + "    return [part.SHARE, 0]")
    out = run("check", "both", "--property", "feasible", "--format", "json", *QUICK)[1]
    assert [found["verdict"] for found in json.loads(out)["results"]] == ["refuted", "proved"]


def test_list_names_the_built_ins(run):
    assert {"golden-ratio", "truthful"} < set(run("list")[1].split())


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


def test_an_expected_refutation_cannot_lapse_by_ceasing_to_apply():
    declared = bidproof.mechanism(expect_refuted=["truthful"])(lambda values: [0, 0])
    with pytest.raises(bidproof.InputError, match="cannot check truthful"):
        bidproof.check(declared, bidders=2)
    assert bidproof.check(declared, bidders=2, properties="feasible")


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


@pytest.mark.parametrize("stored", sorted((ROOT / "tests" / "stored").glob("counterexample*")))
def test_every_released_format_still_replays(stored):
    assert bidproof.replay(stored).story == json.loads(stored.read_text())["story"]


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


ORDER = "a\n::error::b\r::warning::c ##[error]d ##vso[task.complete]e\n  ::stop-commands::f"
HOSTILE = f"""
import bidproof

@bidproof.define_property("::error::" + {ORDER!r})
def own(trial):
    yield bidproof.at_most(1, 0, "::error::" + {ORDER!r})

@bidproof.mechanism(name="::error::" + {ORDER!r}, properties=[own, "feasible"])
def f(values):
    if values[0] > 3:
        raise ValueError({ORDER!r})
    return [0, 0]
"""


@pytest.mark.parametrize("source", [HOSTILE, f"raise ValueError({ORDER!r})"], ids=["run", "import"])
@pytest.mark.parametrize("form", ["text", "json"])
def test_users_text_gives_no_command_to_a_ci_log(run, source, form):
    Path("odd.py").write_text(source)
    code, out, err = run("check", "odd.py", "--format", form, "--markdown", "m.md", *QUICK)
    log = out + err + (Path("m.md").read_text() if code == 1 else "")
    assert "stop-commands" in log
    assert not re.search(r"(?m)^\s*::|##\w*\[|\r", log)
    if form == "json" and code == 1:
        assert json.loads(out)["results"][0]["mechanism"] == "::error::" + ORDER


def test_one_line_makes_pytest_tests_that_run_under_xdist():
    Path("test_mine.py").write_text(
        "import bidproof, mechanisms\n"
        "from hypothesis import given, settings\n"
        "test_claims = bidproof.claims(mechanisms.mine, properties=['feasible', 'truthful'])\n"
        "@settings(max_examples=5, deadline=None)\n"
        "@given(bidproof.strategies.profiles(3))\n"
        "def test_own(profile):\n"
        "    bidproof.assert_holds(mechanisms.second, 'truthful', profile)\n"
    )
    command = [sys.executable, "-m", "pytest", "-n", "2", "test_mine.py"]
    out = subprocess.run(command, capture_output=True, text=True).stdout
    assert "1 failed, 2 passed" in out
    assert "test_claims[mine-truthful]" in out and "gains 1" in out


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
