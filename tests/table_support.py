"""Runs the table commands inside the test's own process, which is much quicker."""

import json
from pathlib import Path

import pytest
from support import ROOT

from bidproof import InputError
from bidproof.cli import main
from bidproof.tables.layout import Layout
from bidproof.tables.reading import read_table

SWISS = ("--value-column", "pb", "--quantity-column", "qb", "--supply-column", "quotatot")


def public_table(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.is_file():
        pytest.skip(f"{name} carries no licence, so it is not in the repository")
    return path


def saved(content, name="bids.csv"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def table(content, name="bids.csv", **layout):
    return read_table(saved(content, name), Layout(**layout))


def rows(bids):
    triples = zip(range(len(bids)), bids.values.exact, bids.exact_budgets, strict=True)
    return [(bids.name(i), v.per_unit.exact, None if b is None else b.exact) for i, v, b in triples]


def read(content, name="bids.csv", **layout):
    [bids] = table(content, name, **layout).auctions
    return rows(bids)


def refusal(content, name="bids.csv", **layout):
    with pytest.raises(InputError) as caught:
        table(content, name, **layout)
    return str(caught.value)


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
