import sys
from pathlib import Path

import pytest
from certificate_support import AUCTION, TARGET
from command_support import AUCTIONS
from support import result

from bidproof.cli import main


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test reads the user's cache or writes into the checkout."""
    monkeypatch.setenv("BIDPROOF_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capfd):
    """The command in this process, which is quicker."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capfd.readouterr()

    path = list(sys.path)
    yield run
    sys.path[:] = path


@pytest.fixture
def mechanisms_file(isolated):
    Path("mechanisms.py").write_text(AUCTIONS)


@pytest.fixture
def auction_file(isolated, monkeypatch):
    monkeypatch.setattr("sys.path", list(sys.path))
    Path("auction.py").write_text(AUCTION)
    Path("limits.py").write_text("SHARE = 1")


@pytest.fixture
def certificate(auction_file):
    return result(TARGET, "monotone", 3, engine="smt", certificate="proofs").certificate
