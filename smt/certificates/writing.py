"""Writes a proof out as branch trees and SMT-LIB obligations."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from bidproof.exact.number import ANY_SIGN
from bidproof.mechanisms.mechanism import Mechanism

from .. import backend, smtlib
from ..atoms import Literal
from ..explorer import Job, Leaf
from ..obligations import OnEachLie
from ..prover import Proof
from ..schemes import OnEachScheme
from ..tree_walk import TreeWalk
from .trees import FORMAT, MANIFEST, PRUNED, TRACE, obligations, seal


def certificate_files(
    mechanism: Mechanism, proof: Proof, heading: dict[str, Any]
) -> dict[str, str]:
    """`heading` states the claim, and what it rests on."""
    terms: dict[str, int] = {}
    jobs: list[dict[str, Any]] = []
    trees: list[dict[str, Any]] = []
    for part in proof.parts:
        ring = part.job.space.ring
        job = {
            **kind_of(part.job),
            "variables": list(ring.names),
            "radicands": list(ring.radicands),
            "unknowns": list(ring.unknowns),
            "roots": part.job.roots(),
        }
        if job not in jobs:
            trees += [{"job": len(jobs), **tree} for tree in _trees(mechanism, part, terms)]
            jobs.append(job)
    manifest = {
        "format": 2 if _fits_format_2(mechanism, proof) else FORMAT,
        "kind": "certificate",
        **heading,
        "lemmas": proof.lemmas,
        "solver": backend.VERSION,
        "whole": mechanism.settings.whole,
        "jobs": jobs,
        "terms": list(terms),
        "trees": trees,
    }
    text = json.dumps(manifest | {"seal": seal(manifest)})
    return {MANIFEST: text + "\n", **dict(obligations(manifest))}


def _fits_format_2(mechanism: Mechanism, proof: Proof) -> bool:
    jobs = [part.job for part in proof.parts]
    has_more = any(isinstance(job, OnEachScheme) or job.space.ring.unknowns for job in jobs)
    return mechanism.market.is_plain and not has_more


def kind_of(job: Job) -> dict[str, Any]:
    """What tells the jobs of a proof apart, but for their variables."""
    of_claim = ("ring", "layout", "sides")
    space = {name: str(value) for name, value in vars(job.space).items() if name not in of_claim}
    return {"goal": getattr(job, "goal", TRACE), "space": space}


def formulas_of(literals: Sequence[Literal]) -> list[str]:
    return [smtlib.relation(atom.text, signs) for atom, signs in literals]


def _trees(mechanism: Mechanism, part: TreeWalk, terms: dict[str, int]) -> Iterator[dict[str, Any]]:
    below: dict[int, list[Leaf]] = defaultdict(list)
    for leaf in part.leaves:
        below[leaf.root].append(leaf)
    for root in range(part.job.roots()):
        domain = formulas_of(part.job.base(mechanism, root)[0])
        yield {
            "title": _title(part.job, root),
            "domain": [_index(terms, formula) for formula in domain],
            "root": _root(below[root], terms),
        }


def _title(job: Job, root: int) -> str:
    goal: str = kind_of(job)["goal"]
    if isinstance(job, OnEachLie):
        move = job.moves[root]
        title = f"{goal}: bidder {move.bidder + 1} reports {move.lies_about[0].symbol}0"
        return f"{title} and takes place {move.place + 1}" if job.space.sorted else title
    return goal if job.roots() == 1 else f"{goal}: part {root + 1}"


def _index(terms: dict[str, int], text: str) -> int:
    return terms.setdefault(text, len(terms))


def _root(leaves: Sequence[Leaf], terms: dict[str, int]) -> Any:
    """Grows the tree from the leaves' steps. A side that nobody reports stays None."""
    top: dict[str, Any] = {"root": None}
    for leaf in leaves:
        parent, side = top, "root"
        for step in leaf.steps:
            if parent[side] is None:
                other = None if step.forked else PRUNED
                atom = _index(terms, step.atom.text)
                parent[side] = {"atom": atom, "signs": step.signs, "yes": None, "no": other}
            parent = parent[side]
            assert step.signs in (parent["signs"], ANY_SIGN - parent["signs"])
            side = "yes" if step.signs == parent["signs"] else "no"
        parent[side] = _leaf(leaf, terms)
    return top["root"]


def _leaf(leaf: Leaf, terms: dict[str, int]) -> dict[str, Any]:
    if leaf.point is None:
        return PRUNED
    point = [number.exact for number in leaf.point]
    if leaf.content is None:
        return {"outside": True, "point": point}
    if isinstance(leaf.content, list):
        return {"goals": [_index(terms, goal) for goal in leaf.content], "point": point}
    return {"cell": True, "point": point}
