"""Writes a proof out as branch trees and SMT-LIB obligations."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from bidproof.exact.number import ANY_SIGN
from bidproof.mechanisms.runner import Mechanism

from . import backend, smtlib
from .campaign import Campaign
from .explorer import Leaf
from .obligations import OnEachCell, OnEachLie
from .proof_trees import FORMAT, MANIFEST, obligations, seal
from .prover import Proof
from .sources import source_hashes


def certificate_files(
    mechanism: Mechanism, prop: str, proof: Proof, folder: Path
) -> dict[str, str]:
    terms: dict[str, int] = {}
    trees = [tree for part in proof.parts for tree in _trees(mechanism, part, terms)]
    settings = vars(mechanism.settings)
    manifest = {
        "format": FORMAT,
        "kind": "certificate",
        "mechanism": mechanism.name,
        "target": mechanism.target,
        "property": prop,
        "bidders": proof.parts[0].job.space.bidders,
        "domain": str(mechanism.domain),
        "valuations": "linear",
        "settings": {
            name: _plain(settings[name]) for name in ("ratio", "budgets", "payments", "supply")
        },
        "parameters": {name: _plain(value) for name, value in mechanism.parameters.items()},
        "lemmas": proof.lemmas,
        "solver": backend.VERSION,
        "sources": source_hashes(mechanism.survey.files, folder),
        "whole": mechanism.settings.whole,
        "terms": list(terms),
        "trees": trees,
    }
    text = json.dumps(manifest | {"seal": seal(manifest)})
    return {MANIFEST: text + "\n", **dict(obligations(manifest))}


def _plain(value: Any) -> Any:
    return (
        value
        if isinstance(value, str | int | None)
        else getattr(value, "exact", None) or repr(value)
    )


def _trees(mechanism: Mechanism, part: Campaign, terms: dict[str, int]) -> Iterator[dict[str, Any]]:
    job, space = part.job, part.job.space

    def tree(title: str, base: Any, leaves: Sequence[Leaf]) -> dict[str, Any]:
        domain = [_index(terms, smtlib.relation(atom.text, signs)) for atom, signs in base]
        return {"title": title, "domain": domain, "root": _root(leaves, terms)}

    if isinstance(job, OnEachLie):
        for root, move in enumerate(job.moves):
            title = f"{job.goal}: bidder {move.bidder + 1} reports value0"
            title += f" and takes place {move.place + 1}" * space.sorted
            leaves = [leaf for leaf in part.leaves if leaf.root == root]
            yield tree(title, job.base(mechanism, root)[0], leaves)
    elif isinstance(job, OnEachCell):
        leaves = [
            leaf._replace(steps=job.cells[leaf.root].steps + leaf.steps) for leaf in part.leaves
        ]
        yield tree(job.goal, space.base(mechanism.domain), leaves)
    else:
        yield tree("the trace", space.base(mechanism.domain), part.leaves)


def _index(terms: dict[str, int], text: str) -> int:
    return terms.setdefault(text, len(terms))


def _root(leaves: Sequence[Leaf], terms: dict[str, int]) -> Any:
    """Grows the tree from the leaves' steps. A side that nobody reports stays None."""
    top: dict[str, Any] = {"root": None}
    for leaf in leaves:
        parent, side = top, "root"
        for step in leaf.steps:
            if parent[side] is None:
                other = None if step.forked else {"pruned": True}
                atom = _index(terms, step.atom.text)
                parent[side] = {"atom": atom, "signs": step.signs, "yes": None, "no": other}
            parent = parent[side]
            assert step.signs in (parent["signs"], ANY_SIGN - parent["signs"])
            side = "yes" if step.signs == parent["signs"] else "no"
        parent[side] = _leaf(leaf, terms)
    return top["root"]


def _leaf(leaf: Leaf, terms: dict[str, int]) -> dict[str, Any]:
    if leaf.point is None:
        return {"pruned": True}
    if leaf.content is None:
        return {"outside": True}
    if isinstance(leaf.content, list):
        return {"goals": [_index(terms, goal) for goal in leaf.content]}
    return {"cell": True}
