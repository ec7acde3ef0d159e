"""Certificates of proofs for any number of bidders.

Each branch that the proof ruled out is a tree of one pruned node, and so one obligation. A recheck
runs the prover again without z3: it takes every branch that no obligation rules out.
"""

from __future__ import annotations

import json
from typing import Any

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import bidder_counts
from bidproof.properties.definition import Property
from bidproof.properties.definitions.well_defined import well_defined

from .. import backend
from ..crowd.oracles import Stored
from ..crowd.prover import CrowdProof, CrowdProver
from .derivation import Derivation, Mismatch
from .trees import FORMAT, MANIFEST, PRUNED, TRACE, obligations, seal


def crowd_files(proof: CrowdProof, heading: dict[str, Any]) -> dict[str, str]:
    terms: dict[str, int] = {}
    jobs: list[dict[str, Any]] = []
    trees: list[dict[str, Any]] = []
    written = set()
    for walk in proof.walks:
        queries = [query for query in walk.refuted if query not in written]
        written.update(queries)
        goal = TRACE if walk.goal == well_defined.name else walk.goal
        for query in queries:
            domain = [terms.setdefault(formula, len(terms)) for formula in sorted(query)]
            trees.append({"job": len(jobs), "title": goal, "domain": domain, "root": PRUNED})
        jobs.append({"goal": goal, "roots": len(queries)})
    manifest = {
        "format": FORMAT,
        "kind": "certificate",
        **heading,
        "bidders": str(heading["bidders"]),
        "lemmas": proof.lemmas,
        "solver": backend.VERSION,
        "whole": False,  # The proof covers all real bids.
        "jobs": jobs,
        "terms": list(terms),
        "trees": trees,
    }
    text = json.dumps(manifest | {"seal": seal(manifest)})
    return {MANIFEST: text + "\n", **dict(obligations(manifest))}


def is_for_a_crowd(manifest: dict[str, Any]) -> bool:
    return isinstance(manifest["bidders"], str)


def derive_for_a_crowd(
    mechanism: Mechanism, prop: Property, manifest: dict[str, Any]
) -> Derivation:
    """Raises Mismatch unless the claim follows from the obligations."""
    [least] = bidder_counts(manifest["bidders"])
    if manifest["whole"] or any(tree["root"] != PRUNED for tree in manifest["trees"]):
        raise Mismatch("its trees are not those of a proof for any number of bidders")
    terms = manifest["terms"]
    ruled_out = {frozenset(terms[k] for k in tree["domain"]) for tree in manifest["trees"]}
    answer = CrowdProver(mechanism, int(least)).prove(prop, Stored(ruled_out))
    if isinstance(answer, str):
        raise Mismatch(f"its obligations do not prove the claim: {answer}")
    if answer.lemmas != manifest["lemmas"]:
        used = ", ".join(answer.lemmas)
        raise Mismatch(f"it does not state the lemmas that its proof needs, which are: {used}")
    return Derivation(answer.cells)
