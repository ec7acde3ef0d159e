"""Answers of the solver on disk, keyed by the text of the query and by nothing else.

The function is traced afresh on every run, so changed code asks different questions.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sqlite3
from collections.abc import Sequence
from pathlib import Path

from flint import fmpq

from bidproof.exact.surds import from_terms, terms_of

from . import smtlib
from .atoms import Literal
from .backend import VERSION, Core, Model

FORMAT = 1
LARGEST_BYTES = 200_000_000


def default_folder() -> Path:
    named = os.environ.get("BIDPROOF_CACHE")
    base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(named) if named else Path(base) / "bidproof"


def _keyed(literals: Sequence[Literal], whole: bool) -> tuple[str, list[Literal]]:
    ordered = sorted(literals, key=lambda literal: (literal[0].text, literal[1]))
    formulas = (smtlib.relation(atom.text, signs) for atom, signs in ordered)
    return _digest(str(FORMAT), VERSION, str(whole), *formulas), ordered


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


class Cache:
    """A cache that cannot be opened, read or written is an empty one."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / "answers.sqlite"
        self._fresh: list[tuple[str, str, str]] = []
        self._database: sqlite3.Connection | None = None
        for _ in range(2):
            try:
                self._database = self._open()
                break
            except (OSError, sqlite3.OperationalError):
                break
            except sqlite3.DatabaseError:
                self._discard()

    def _open(self) -> sqlite3.Connection:
        self._file.parent.mkdir(parents=True, exist_ok=True)
        if self._file.exists() and self._file.stat().st_size > LARGEST_BYTES:
            self._discard()
        database = sqlite3.connect(self._file, timeout=1)
        database.execute("pragma synchronous = off")
        database.execute("create table if not exists answers (key primary key, answer, seal)")
        return database

    def _discard(self) -> None:
        with contextlib.suppress(OSError):
            self._file.unlink()

    def get(self, literals: Sequence[Literal], whole: bool) -> Model | Core | None:
        if self._database is None:
            return None
        key, ordered = _keyed(literals, whole)
        try:
            query = "select answer, seal from answers where key = ?"
            row = self._database.execute(query, (key,)).fetchone()
        except sqlite3.Error:
            return None
        if row is None or row[1] != _digest(key, str(row[0])):
            return None
        stored = json.loads(row[0])
        if isinstance(stored, list):
            return frozenset(ordered[k] for k in stored)
        return {
            symbol: from_terms({int(radicand): fmpq(q) for radicand, q in terms.items()})
            for symbol, terms in stored.items()
        }

    def put(self, literals: Sequence[Literal], whole: bool, answer: Model | Core) -> None:
        """A core is stored as positions in the query, and a model as each number's terms."""
        key, ordered = _keyed(literals, whole)
        if isinstance(answer, frozenset):
            text = json.dumps([k for k, literal in enumerate(ordered) if literal in answer])
        else:
            text = json.dumps({symbol: terms_of(x) for symbol, x in answer.items()}, default=str)
        self._fresh.append((key, text, _digest(key, text)))

    def flush(self) -> None:
        fresh, self._fresh = self._fresh, []
        if self._database is not None and fresh:
            with contextlib.suppress(sqlite3.Error), self._database:
                self._database.executemany("insert or replace into answers values (?, ?, ?)", fresh)
