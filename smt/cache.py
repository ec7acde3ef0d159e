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
from pathlib import Path, PosixPath
from typing import Any

from flint import fmpq

from bidproof.exact.surds import from_terms, terms_of

from . import smtlib
from .atoms import Literal
from .backend import VERSION, Core, Model

FORMAT = 1
LARGEST_BYTES = 200_000_000
# These say nothing against the file. Any other error means that it is damaged.
_NO_DAMAGE = (
    *("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_FULL", "SQLITE_NOMEM"),
    *("SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_PERM"),
)
_FAILURES = (sqlite3.Error, UnicodeDecodeError)  # sqlite quotes damaged bytes in its messages.


class _OwnFolder(PosixPath):
    """Sent to another machine, it arrives as the default folder of that machine."""

    def __reduce__(self) -> tuple[Any, ...]:
        return default_folder, ()


def default_folder() -> Path:
    named = os.environ.get("BIDPROOF_CACHE")
    base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return _OwnFolder(named or Path(base) / "bidproof")


def _keyed(literals: Sequence[Literal], whole: bool) -> tuple[str, list[Literal]]:
    ordered = sorted(literals, key=lambda literal: (literal[0].text, literal[1]))
    formulas = (smtlib.relation(atom.text, signs) for atom, signs in ordered)
    return _digest(str(FORMAT), VERSION, str(whole), *formulas), ordered


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


class Cache:
    """A damaged cache is begun again. One that cannot be opened or written is an empty one."""

    def __init__(self, folder: Path) -> None:
        self._file = Path(folder) / "answers.sqlite"
        self._fresh: list[tuple[str, str, str]] = []
        self._database: sqlite3.Connection | None = None
        self._inode: int | None = None
        with contextlib.suppress(OSError):
            if self._file.stat().st_size > LARGEST_BYTES:
                self._file.unlink()
        try:
            self._open()
        except _FAILURES as error:
            self._recover(error)

    def _open(self) -> None:
        self._database = None
        with contextlib.suppress(OSError):
            self._file.parent.mkdir(parents=True, exist_ok=True)
            database = sqlite3.connect(self._file, timeout=1)
            self._inode = self._file.stat().st_ino
            database.execute("pragma synchronous = off")
            database.execute("create table if not exists answers (key primary key, answer, seal)")
            self._database = database

    def _recover(self, error: Exception) -> bool:
        """Whether there is a new file to try."""
        if str(getattr(error, "sqlite_errorname", "")).startswith(_NO_DAMAGE):
            return False
        with contextlib.suppress(OSError):
            # Another worker may have put a sound file in its place already.
            if self._file.stat().st_ino == self._inode and os.access(self._file, os.W_OK):
                self._file.unlink()
        with contextlib.suppress(*_FAILURES):
            self._open()
        return self._database is not None

    def get(self, literals: Sequence[Literal], whole: bool) -> Model | Core | None:
        if self._database is None:
            return None
        key, ordered = _keyed(literals, whole)
        try:
            query = "select answer, seal from answers where key = ?"
            row = self._database.execute(query, (key,)).fetchone()
        except _FAILURES as error:
            self._recover(error)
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
        try:
            self._write(fresh)
        except _FAILURES as error:
            if self._recover(error):
                with contextlib.suppress(*_FAILURES):
                    self._write(fresh)

    def _write(self, rows: list[tuple[str, str, str]]) -> None:
        if self._database is not None and rows:
            with self._database:
                self._database.executemany("insert or replace into answers values (?, ?, ?)", rows)
