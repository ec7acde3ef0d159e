"""The stored form of a proof, and the obligations that follow from it. It needs no solver.

A node is one of:
    {"atom": k, "signs": s, "yes": node, "no": node}   whether polynomial k has a sign in s
    {"pruned": true}        no point gets here
    {"goals": [k, ...]}     a cell, on which none of these breaches is possible
    {"cell": true}          a cell of the trace
    {"outside": true}       the domain's condition is false here
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from . import smtlib

FORMAT = 1
MANIFEST = "certificate.json"
_ALL_SIGNS = 7


class Uncovered(Exception):
    """A tree leaves part of its domain unaccounted for."""


def seal(manifest: dict[str, Any]) -> str:
    content = {key: value for key, value in manifest.items() if key != "seal"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def obligations(manifest: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each file's name and the text that it must have. Every one must be unsatisfiable."""
    terms, whole = manifest["terms"], manifest["whole"]
    for number, tree in enumerate(manifest["trees"], 1):
        pending = [(tree["root"], [terms[k] for k in tree["domain"]], "")]
        count = 0
        while pending:
            node, facts, route = pending.pop()
            match node:
                case {"atom": int(k), "signs": int(signs), "yes": yes, "no": no} if (
                    0 < signs < _ALL_SIGNS
                ):
                    for child, allowed, turn in ((no, _ALL_SIGNS - signs, "n"), (yes, signs, "y")):
                        pending.append(
                            (child, [*facts, smtlib.relation(terms[k], allowed)], route + turn)
                        )
                    continue
                case {"pruned": True}:
                    kind = "pruned"
                case {"goals": [_, *_] as goals}:
                    kind, facts = "cell", [*facts, smtlib.any_of([terms[k] for k in goals])]
                case {"goals": []} | {"cell": True} | {"outside": True}:
                    continue
                case _:
                    raise Uncovered(f"tree {number} does not cover its domain, at branch {route!r}")
            count += 1
            header = f"; tree {number}, branch {route or 'root'}: expected unsat\n"
            yield f"{number:03}-{count:05}-{kind}.smt2", header + smtlib.script(facts, whole)
