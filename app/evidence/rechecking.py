"""Checks certificates: their files, their derivation from the code, and their obligations."""

from __future__ import annotations

import contextlib
import importlib.util
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.settings import bidder_counts
from bidproof.smt.certificates.crowds import derive_for_a_crowd, is_for_a_crowd
from bidproof.smt.certificates.derivation import Derivation, Mismatch, derive
from bidproof.smt.certificates.second_solver import (
    MALFORMED,
    Recheck,
    certificates_in,
    malformed,
    read,
    solve_all,
)
from bidproof.smt.certificates.sources import file_hash, name_of
from bidproof.smt.certificates.trees import leaves
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Lost, Task

from ..loading.options import LONGEST_SECONDS
from .provenance import IMPORT_SECONDS, load
from .statement import statement

_NOT_DERIVED = "that the cells and goals are those of the function and the property"
_FORMAT_1 = [
    f"{_NOT_DERIVED}: format 1 holds no points; run check again to write format 2",
    "changes to the property, the price hint and data files: format 1 hashes none of them",
]


def recheck(
    folder: Path, seconds: float, jobs: int, on_progress: Callable[[str], None]
) -> list[Recheck]:
    if importlib.util.find_spec("cvc5") is None:
        raise InputError("recheck needs cvc5; install the extra `recheck`")
    checks = []
    with contextlib.closing(LocalPool(None, jobs)) as pool:
        for certificate in certificates_in(folder):
            check, manifest, queries = read(certificate)
            checks.append(check)
            if check.faults:
                continue
            on_progress(f"{check.claim}: deriving the cells")
            queries |= _derived_queries(check, manifest, certificate, seconds)
            solve_all(check, queries, pool, seconds, on_progress)
    return checks


def _derived_queries(
    check: Recheck, manifest: dict[str, Any], folder: Path, seconds: float
) -> dict[str, str]:
    if manifest["format"] == 1:
        check.unchecked += _FORMAT_1
        return {}
    if manifest.get("recipe") is None:
        check.unchecked += [
            f"{_NOT_DERIVED}: {manifest.get('obstacle')}",
            "changes to data files, which are found only by importing the code",
        ]
        return {}
    cells = sum(1 for tree in manifest["trees"] for _ in leaves(tree))
    until = time.time() + min(IMPORT_SECONDS + seconds * cells, LONGEST_SECONDS)
    # A process of its own, since the code of one certificate must not meet that of another.
    with contextlib.closing(LocalPool(manifest, 1)) as pool:
        found: Derivation | Lost | str = pool.run(Task(_derive, (folder.resolve(),), until))
    if isinstance(found, Derivation):
        check.cells = found.cells
        return found.queries
    check.faults.append(f"it was not derived: {found.reason}" if isinstance(found, Lost) else found)
    return {}


def _derive(manifest: dict[str, Any], folder: Path) -> Derivation | str:
    """The derivation, or the fault."""
    hashes = manifest["sources"]
    try:
        bidder_counts(manifest["bidders"])
        mechanism, prop, files = load(manifest["recipe"], folder)
        for file in sorted(files):
            if file_hash(file) not in hashes.values():
                return f"the claim rests on {name_of(file, folder)}, of which it holds no hash"
        for key, found in statement(mechanism, prop).items():
            if manifest[key] != found:
                return f"its claim has the {key} {manifest[key]}, but the code has {found}"
        if is_for_a_crowd(manifest):
            return derive_for_a_crowd(mechanism, prop, manifest)
        return derive(mechanism, prop, manifest)
    except (Mismatch, InputError) as fault:
        return str(fault)
    except MALFORMED as error:
        return malformed(error)
