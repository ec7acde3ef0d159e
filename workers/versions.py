"""What two machines must have in common before one runs the other's tasks."""

from __future__ import annotations

import hashlib
import importlib.metadata
import platform
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Versions(NamedTuple):
    python: str
    bidproof: str
    code: str  # Two checkouts can differ under one version number.


def _hash(file: Path) -> str:
    return hashlib.sha256(file.read_text(encoding="utf-8").encode()).hexdigest()


@cache
def versions_here() -> Versions:
    top = Path(__file__).resolve().parent.parent
    # Once installed, the layers are inside one package. In a checkout they stand side by side.
    packages = list(top.glob("__init__.py")) or list(top.glob("*/__init__.py"))
    hashes = sorted(_hash(file) for each in packages for file in each.parent.rglob("*.py"))
    code = hashlib.sha256("".join(hashes).encode()).hexdigest()[:8]
    return Versions(platform.python_version(), importlib.metadata.version("bidproof"), code)


def difference(machine: str, theirs: Versions, ours: Versions) -> str | None:
    """Why that machine cannot work for us, if it cannot."""
    their_python, our_python = (".".join(v.python.split(".")[:2]) for v in (theirs, ours))
    if their_python != our_python:
        found = f"Python {their_python}, and this check runs on Python {our_python}"
    elif theirs.bidproof != ours.bidproof:
        found = f"bidproof {theirs.bidproof}, and this check runs on bidproof {ours.bidproof}"
    elif theirs.code != ours.code:
        found = f"another build of bidproof {ours.bidproof} ({theirs.code}, not {ours.code})"
    else:
        return None
    return f"{machine} has {found}; install the same on every machine"
