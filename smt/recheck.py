"""Checks a certificate without z3 and without running the mechanism."""

from __future__ import annotations

import contextlib
import importlib.util
import json
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bidproof.exact import InputError

from .proof_trees import FORMAT, MANIFEST, Uncovered, obligations, seal
from .sources import changed_sources
from .workers import LocalPool, Task

# cvc5's methods for nonlinear arithmetic each close queries that the other does not.
_METHODS: tuple[dict[str, str], ...] = ({"nl-ext": "none", "nl-cov": "true"}, {})
_GRACE_SECONDS = 0.5


@dataclass
class Recheck:
    claim: str
    confirmed: int = 0
    undecided: int = 0
    contradicted: int = 0
    faults: list[str] = field(default_factory=list)


def recheck(
    folder: Path, seconds: float, jobs: int, on_progress: Callable[[str], None]
) -> list[Recheck]:
    if importlib.util.find_spec("cvc5") is None:
        raise InputError("recheck needs cvc5; install the extra `recheck`")
    if not folder.is_dir():
        raise InputError(f"{folder} is no folder")
    inside = [d for d in sorted(folder.iterdir()) if d.is_dir() and d.name[0] != "."]
    found = [d for d in (folder, *inside) if (d / MANIFEST).exists() or any(d.glob("*.smt2"))]
    if not found:
        raise InputError(f"{folder} holds no certificate; write one with check --certificate")
    with contextlib.closing(LocalPool(None, jobs)) as pool:
        checks = []
        for certificate in found:
            check, queries = _read(certificate)
            _solve_all(check, queries, pool, seconds, on_progress)
            checks.append(check)
        return checks


def _read(folder: Path) -> tuple[Recheck, dict[str, str]]:
    """The obligations come from the trees; the files must say just the same."""
    check = Recheck(folder.name)
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] > FORMAT:
            raise InputError(
                f"{folder} has format {manifest['format']}; this bidproof reads {FORMAT}"
            )
        check.claim = (
            f"{manifest['mechanism']}, {manifest['property']}, {manifest['bidders']} bidders"
        )
        if manifest["seal"] != seal(manifest):
            check.faults.append(f"{MANIFEST} has been edited")
        check.faults += changed_sources(manifest["sources"], folder)
        expected = dict(obligations(manifest))
    except InputError:
        raise
    except Uncovered as gap:
        check.faults.append(str(gap))
        return check, {}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        check.faults.append(f"{MANIFEST} cannot be read: {error!r}")
        return check, {}
    for name, text in expected.items():
        if not (folder / name).is_file():
            check.faults.append(f"the obligation {name} is missing")
        elif (folder / name).read_text("utf-8", errors="replace") != text:
            check.faults.append(f"the obligation {name} has been edited")
    strangers = sorted(file.name for file in folder.glob("*.smt2") if file.name not in expected)
    check.faults += [f"{name} belongs to no tree" for name in strangers]
    return check, {} if check.faults else expected


def _solve_all(
    check: Recheck, queries: dict[str, str], pool: LocalPool, seconds: float, on_progress: Any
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
