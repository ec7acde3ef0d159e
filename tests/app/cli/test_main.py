import argparse
import importlib
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from command_support import QUICK
from support import cli

from bidproof.cli import COMMANDS

pytestmark = pytest.mark.usefixtures("mechanisms_file")


def imported_by(*arguments):
    done = cli(*arguments, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_and_replay_load_no_engine(run):
    assert not {"z3", "hypothesis", "numpy", "flint"} & imported_by("--help")
    run("check", "mechanisms.py")
    [saved] = Path(".bidproof/counterexamples").iterdir()
    loaded = imported_by("replay", saved)
    assert "flint" in loaded and not {"z3", "hypothesis"} & loaded


def test_a_fault_in_bidproof_has_its_own_exit_code(run, monkeypatch):
    monkeypatch.setattr("bidproof.smt.solver.Solver.find", lambda *_: [][0])
    code, out, err = run("check", "first-price", "--junit", "j.xml", *QUICK)
    assert code == 4 and "IndexError" in err
    assert "truthful, 2 bidders: REFUTED" in out and "a fault in bidproof: IndexError" in out
    assert ElementTree.parse("j.xml").find("testsuite").get("errors") == "5"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_has_a_line_of_help(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"bidproof.cli.{command.replace('-', '_')}").declare(parser)
    assert [action.dest for action in parser._actions if not action.help] == []


def test_the_help_of_check_opens_with_three_examples():
    title, *examples, _, usage = cli("check", "--help").stdout.splitlines()[:6]
    assert title == "examples:"
    assert all(example.startswith("  bidproof check ") for example in examples)
    assert usage == "usage: bidproof check [TARGET ...] [options]"
