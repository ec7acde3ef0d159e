"""The stored form of a proof, and the obligations that follow from it. It needs no solver.

A node is one of:
    {"atom": k, "signs": s, "yes": node, "no": node}   whether polynomial k has a sign in s
    {"pruned": true}        no point gets here
    {"goals": [k, ...]}     a cell, on which none of these breaches is possible
    {"cell": true}          a cell of the trace
    {"outside": true}       the domain's condition is false here

From format 2 on, the last three also have a "point", and each tree is one root of one of "jobs".
Format 3 adds the variables of further markets, of a second false bid, and of rounded numbers. A
proof that has none of them is still written in format 2.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from bidproof.exact.number import ANY_SIGN

from .. import smtlib

FORMAT = 3
MANIFEST = "certificate.json"
TRACE = "the trace"  # What a job without a goal is called.
PRUNED = {"pruned": True}


class Uncovered(Exception):
    """A tree leaves part of its domain unaccounted for."""


class Turn(NamedTuple):
    """One side of a split."""

    atom: int
    signs: int
    letter: str
    forked: bool  # The other side has points too.


def seal(manifest: dict[str, Any]) -> str:
    content = {key: value for key, value in manifest.items() if key != "seal"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def leaves(tree: dict[str, Any]) -> Iterator[tuple[tuple[Turn, ...], dict[str, Any]]]:
    """Each leaf, with the turns that lead to it."""
    pending: list[tuple[tuple[Turn, ...], Any]] = [((), tree["root"])]
    while pending:
        turns, node = pending.pop()
        match node:
            case {"atom": int(k), "signs": int(signs), "yes": yes, "no": no} if (
                0 < signs < ANY_SIGN
            ):
                pending.append(((*turns, Turn(k, ANY_SIGN - signs, "n", yes != PRUNED)), no))
                pending.append(((*turns, Turn(k, signs, "y", no != PRUNED)), yes))
            case {"pruned": True} | {"goals": [*_]} | {"cell": True} | {"outside": True}:
                yield turns, node
            case _:
                raise Uncovered(
                    f"the tree of {tree['title']} does not cover its domain, "
                    f"at branch {branch_name(turns)}"
                )


def branch_name(turns: tuple[Turn, ...]) -> str:
    return "".join(turn.letter for turn in turns) or "root"


def facts_on(tree: dict[str, Any], turns: tuple[Turn, ...], terms: list[str]) -> list[str]:
    """What holds throughout a branch."""
    taken = [smtlib.relation(terms[turn.atom], turn.signs) for turn in turns]
    return [terms[k] for k in tree["domain"]] + taken


def obligations(manifest: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each file's name and the text that it must have. Every one must be unsatisfiable."""
    terms, whole = manifest["terms"], manifest["whole"]
    for number, tree in enumerate(manifest["trees"], 1):
        count = 0
        for turns, leaf in leaves(tree):
            if leaf.get("pruned"):
                kind, breaches = "pruned", []
            elif leaf.get("goals"):
                kind, breaches = "cell", [smtlib.any_of([terms[k] for k in leaf["goals"]])]
            else:
                continue
            count += 1
            header = f"; tree {number}, branch {branch_name(turns)}: expected unsat\n"
            script = smtlib.script(facts_on(tree, turns, terms) + breaches, whole)
            yield f"{number:03}-{count:05}-{kind}.smt2", header + script
