"""Runs the table commands inside the test's own process, which is much quicker."""

import json
from pathlib import Path

import pytest
from support import ROOT

from bidproof.cli import main

SWISS = ("--value-column", "pb", "--quantity-column", "qb", "--supply-column", "quotatot")


def public_table(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.is_file():
        pytest.skip(f"{name} carries no licence, so it is not in the repository")
    return path


def saved(content, name="bids.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


class Command:
    def __init__(self, capfd):
        self._capfd = capfd

    def __call__(self, *arguments):
        code = main([str(argument) for argument in arguments])
        return code, *self._capfd.readouterr()

    def json(self, *arguments, code=0):
        got, out, err = self(*arguments, "--format", "json")
        assert got == code, err
        return json.loads(out)

    def refusal(self, *arguments):
        code, out, err = self(*arguments)
        assert (code, out) == (2, ""), err
        return err


def column(data, key):
    return [bidder[key] and bidder[key]["exact"] for bidder in data["bidders"]]
