"""Shared by the tests."""

import json
import subprocess
import sys
from pathlib import Path

import bidproof

ROOT = Path(__file__).resolve().parent.parent


def cli(*arguments, **options):
    """The real command, in a process of its own."""
    command = [sys.executable, "-m", "bidproof", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def cli_json(*arguments):
    done = cli(*arguments, "--format", "json")
    assert done.stdout, done.stderr
    return done.returncode, json.loads(done.stdout)


def result(function, prop, bidders=2, **options):
    options = {"profiles": 12, "jobs": 1, **options}
    report = bidproof.check(function, properties=[prop], bidders=bidders, **options)
    return report.result(getattr(prop, "name", prop))


def verdict(function, prop, bidders=2, **options):
    return result(function, prop, bidders, **options).verdict
