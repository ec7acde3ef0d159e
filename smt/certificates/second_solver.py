"""Reads certificates, and gives their obligations to cvc5."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bidproof.exact import InputError
from bidproof.workers.local import LocalPool
from bidproof.workers.tasks import Task

from .inventory import missing_trees
from .sources import changed_sources
from .stored_json import read_json
from .trees import FORMAT, MANIFEST, Uncovered, obligations, seal

# cvc5's methods for nonlinear arithmetic each close queries that the other does not.
_METHODS: tuple[dict[str, str], ...] = ({"nl-ext": "none", "nl-cov": "true"}, {})
_GRACE_SECONDS = 0.5
# What a manifest of the wrong shape can raise.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)


@dataclass
class Recheck:
    claim: str
    target: str | None = None
    domain: str | None = None
    valuations: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    lemmas: dict[str, str] = field(default_factory=dict)
    cells: int = 0  # Those that were derived again.
    confirmed: int = 0
    undecided: int = 0
    contradicted: int = 0
    faults: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)


def certificates_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder")
    try:
        inside = [d for d in sorted(folder.iterdir()) if d.is_dir() and d.name[0] != "."]
        found = [d for d in (folder, *inside) if (d / MANIFEST).exists() or any(d.glob("*.smt2"))]
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
    if not found:
        raise InputError(f"{folder} holds no certificate; write one with check --certificate")
    return found


def read(folder: Path) -> tuple[Recheck, dict[str, Any], dict[str, str]]:
    """What shows without running anything, the manifest, and the obligations by their names."""
    check = Recheck(folder.name)
    try:
        manifest = read_json(folder / MANIFEST)
        if not isinstance(manifest, dict) or type(manifest.get("format")) is not int:
            raise ValueError("it has no whole number as its `format`")
        if manifest["format"] > FORMAT:
            raise InputError(
                f"{folder} has format {manifest['format']}; this bidproof reads up to {FORMAT}"
            )
        check = _claimed(manifest)
        if manifest["seal"] != seal(manifest):
            check.faults.append(f"{MANIFEST} has been edited")
        check.faults += changed_sources(manifest["sources"], folder)
        check.faults += [f"it lacks trees for {goal}" for goal in missing_trees(manifest)]
        expected = dict(obligations(manifest))
        check.faults += _differences(folder, expected)
        return check, manifest, expected
    except InputError:
        raise
    except Uncovered as gap:
        check.faults.append(str(gap))
    except OSError as error:
        check.faults.append(f"{error.filename} cannot be read: {error.strerror}")
    except MALFORMED as error:
        check.faults.append(malformed(error))
    return check, {}, {}


def malformed(error: Exception) -> str:
    problem = f"it has no {error}" if isinstance(error, KeyError) else error
    return f"{MANIFEST} cannot be read: {problem}"


def _claimed(manifest: dict[str, Any]) -> Recheck:
    bidders = manifest["bidders"]
    counted = "1 bidder" if bidders == 1 else f"{bidders} bidders"
    return Recheck(
        f"{manifest['mechanism']}, {manifest['property']}, {counted}",
        None if manifest["target"] is None else str(manifest["target"]),
        str(manifest["domain"]),
        str(manifest["valuations"]),
        {name: value for name, value in manifest["settings"].items() if value is not None},
        dict(manifest["parameters"].items()),
        dict(manifest["lemmas"].items()),
    )


def _differences(folder: Path, expected: dict[str, str]) -> list[str]:
    """The obligations come from the trees; the files must say just the same."""
    faults = []
    for name, text in expected.items():
        if not (folder / name).is_file():
            faults.append(f"the obligation {name} is missing")
        elif (folder / name).read_text("utf-8-sig", errors="replace") != text:
            faults.append(f"the obligation {name} has been edited")
    strangers = sorted(file.name for file in folder.glob("*.smt2") if file.name not in expected)
    return faults + [f"{name} belongs to no tree" for name in strangers]


def solve_all(
    check: Recheck,
    queries: dict[str, str],
    pool: LocalPool,
    seconds: float,
    on_progress: Callable[[str], None],
) -> None:
    waiting, running = [(name, 0) for name in reversed(queries)], dict[Task, tuple[str, int]]()
    allowed = seconds / len(_METHODS)
    while waiting or running:
        while waiting and len(running) < pool.size:
            name, method = waiting.pop()
            until = time.time() + allowed + _GRACE_SECONDS
            task = Task(_solve, (queries[name], _METHODS[method], allowed), until)
            running[task] = name, method
            pool.submit(task)
        task, answer = pool.collect()
        name, method = running.pop(task)
        if answer == "unsat":
            check.confirmed += 1
        elif answer == "sat":
            check.contradicted += 1
            check.faults.append(f"cvc5 contradicts {name}")
        elif method + 1 < len(_METHODS):
            waiting.append((name, method + 1))
        else:
            check.undecided += 1
        on_progress(f"{check.claim}: {len(waiting):,} obligations left")


def _solve(_: None, script: str, options: dict[str, str], seconds: float) -> str:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    for option, value in {**options, "tlimit-per": str(max(1, int(1000 * seconds)))}.items():
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "obligation")
    answer = ""
    with contextlib.suppress(RuntimeError):
        while not (command := parser.nextCommand()).isNull():
            answer = command.invoke(solver, parser.getSymbolManager())
    return answer.strip()
