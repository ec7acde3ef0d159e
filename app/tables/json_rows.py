"""Rows from JSON: a list of bidders, one bidder on each line, or a list for each column."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from typing import Any

from bidproof.exact import InputError

from .source import Cell, Rows, Typed

_SPACE = re.compile(r"\s*")


def looks_like_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{])', text))


@dataclass(frozen=True)
class JsonTable:
    rows: Rows
    keys: list[str] | None  # The header, unless the rows are plain lists.
    supply: Cell | None


def json_table(text: str, notes: list[str]) -> JsonTable:
    documents, supply = _documents(text), None
    data = documents[0] if len(documents) == 1 else documents
    if isinstance(data, dict):
        if "supply" in data and not isinstance(data["supply"], list):
            supply = _cell(data.pop("supply"))
        data = _records(data, notes)
    if isinstance(data, list) and data and all(isinstance(row, list) for row in data):
        # The first bidder is row 1, with or without a header.
        start = 1 if any(isinstance(cell, Typed) for cell in data[0]) else 0
        lists = ((k, [_cell(cell) for cell in row]) for k, row in enumerate(data, start))
        return JsonTable(lists, None, supply)
    if not isinstance(data, list) or not data:
        raise InputError('expected bidders, as in [{"name": "A", "value": 4, "budget": 1}]')
    for number, record in enumerate(data, 1):
        if not isinstance(record, dict):
            raise InputError(f"row {number} is no object with a value and a budget")
        if "valuation" in record and record.get("value") is None:
            record["value"] = record.pop("valuation")
    keys = list(dict.fromkeys(key for record in data for key in record))
    rows = ((k, [_cell(record.get(key)) for key in keys]) for k, record in enumerate(data, 1))
    return JsonTable(rows, keys, supply)


def _documents(text: str) -> list[Any]:
    decoder = json.JSONDecoder(
        parse_float=Typed, parse_int=Typed, parse_constant=Typed, object_pairs_hook=_object
    )
    documents, end = [], 0
    try:
        while (start := _SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            document, end = decoder.raw_decode(text, start)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: bad JSON: {_cause(error)}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    return documents


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if rest.startswith(("//", "/*", "#")):
        return "it allows no comments"
    if rest.startswith("```"):
        return "remove the Markdown fence around it"
    if before.endswith(",") and rest.startswith(("]", "}")):
        return "it allows no comma before a closing bracket"
    return error.msg


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        keys = [key for key, _ in pairs]
        twice = next(key for key, kept in zip(keys, [*found, None], strict=False) if key != kept)
        raise InputError(f"the key {twice[:40]!r} stands twice in one JSON object")
    return found


def _records(data: dict[str, Any], notes: list[str]) -> list[Any]:
    lists = {key: item for key, item in data.items() if isinstance(item, list)}
    tables = [key for key, item in lists.items() if item and isinstance(item[0], dict)]
    for key in tables:
        if key.lower() in ("bidders", "bids", "data", "rows"):
            if others := [repr(other[:30]) for other in tables if other != key]:
                notes.append(f"The list {key!r} is read, and not {', '.join(others[:5])}.")
            return lists[key]
    if not lists:
        return [data]
    if len({len(item) for item in lists.values()}) > 1:
        lengths = ", ".join(f"{key} has {len(item)}" for key, item in lists.items())
        raise InputError(f"the lists differ in length: {lengths}")
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _cell(item: Any) -> Cell:
    if item is None:
        return ""
    if isinstance(item, dict) and "decimal" in item:  # A number as bidproof writes it.
        return Typed(item.get("exact") or item["decimal"])
    return item if isinstance(item, str | dict) else json.dumps(item)
