"""Answers of the solver on disk, keyed by the text of the query and by nothing else.

The function is traced afresh on every run, so changed code asks different questions.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sqlite3
from collections.abc import Iterable
from pathlib import Path

from bidproof.exact import InputError, parse

from .backend import VERSION, Model, NoModel

LARGEST_BYTES = 200_000_000


def default_folder() -> Path:
    named = os.environ.get("BIDPROOF_CACHE")
    base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(named) if named else Path(base) / "bidproof"


def key_of(formulas: Iterable[str], whole: bool) -> str:
    return _digest(VERSION, str(whole), *sorted(formulas))


def _digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


class Cache:
    """A cache that cannot be opened, read or written is an empty one."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / "answers-1.sqlite"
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

    def get(self, key: str) -> Model | NoModel | None:
        if self._database is None:
            return None
        try:
            query = "select answer, seal from answers where key = ?"
            row = self._database.execute(query, (key,)).fetchone()
            if row is None or row[1] != _digest(key, str(row[0])):
                return None
            stored = json.loads(row[0])
            return NoModel.UNSAT if stored == "unsat" else {s: parse(x) for s, x in stored.items()}
        except (sqlite3.Error, InputError):
            return None

    def put(self, key: str, answer: Model | NoModel) -> None:
        if answer is NoModel.UNSAT or isinstance(answer, dict):
            stored = (
                {s: x.exact for s, x in answer.items()} if isinstance(answer, dict) else "unsat"
            )
            text = json.dumps(stored)
            self._fresh.append((key, text, _digest(key, text)))

    def flush(self) -> None:
        fresh, self._fresh = self._fresh, []
        if self._database is not None and fresh:
            with contextlib.suppress(sqlite3.Error), self._database:
                self._database.executemany("insert or replace into answers values (?, ?, ?)", fresh)
