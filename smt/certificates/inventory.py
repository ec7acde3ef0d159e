"""Whether a certificate has the trees that its claim needs, going by their names alone.

It runs nothing of the user's, so it also serves where the proof cannot be derived again.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

from bidproof.properties.definition import Need, Property, with_premises
from bidproof.properties.definitions import built_in_properties
from bidproof.properties.definitions.well_defined import well_defined

from .trees import TRACE


def missing_trees(manifest: dict[str, Any]) -> list[str]:
    known = {prop.name: prop for prop in with_premises(built_in_properties().values())}
    complete = _complete(manifest, known)
    myerson = manifest["settings"].get("payments") == "myerson"

    def lacking(name: str) -> list[str]:
        prop = known.get(name)
        if name in complete or name == well_defined.name and not myerson:
            return []
        has_limits = "budgets" in manifest["domain"] or "purse" in manifest["domain"]
        if prop is not None and Need.BUDGETS in prop.needs and not has_limits:
            return []  # There is nothing to break.
        ways = [
            [gap for premise in lemma.premises for gap in lacking(premise.name)]
            for lemma in (prop.lemmas if prop else ())
            if lemma.name in manifest["lemmas"]
        ]
        return min(ways, key=len, default=[name])

    needed = [TRACE, manifest["property"]]
    if myerson:
        needed.append(well_defined.name)
    return list(dict.fromkeys(gap for name in needed for gap in lacking(name)))


def _complete(manifest: dict[str, Any], known: dict[str, Property]) -> set[str]:
    """The goals that have all their trees."""
    if manifest["format"] > 1:
        counts = Counter(tree["job"] for tree in manifest["trees"])
        return {job["goal"] for k, job in enumerate(manifest["jobs"]) if counts[k] == job["roots"]}
    titles = {tree["title"] for tree in manifest["trees"]}
    about_lies = {title.rpartition(": bidder ")[0] for title in titles} - {""}
    complete = {title for title in titles if title not in known or not known[title].misreport}
    for goal in about_lies:
        for wanted in _titles_of_lies(goal, known.get(goal), manifest["bidders"], len(titles)):
            if wanted <= titles:
                complete.add(goal)
    return complete


def _titles_of_lies(goal: str, prop: Property | None, bidders: int, most: int) -> list[set[str]]:
    """Format 1's titles for a property about misreports: on all profiles, or on sorted ones."""
    if not 1 <= bidders <= most:
        return []
    places = range(1, bidders + 1)
    moves = [(i, j) for i in places for j in places]
    if prop is not None and prop.misreport == "raise":
        moves = [(i, j) for i, j in moves if j <= i and (j >= i - 1 or not prop.transitive)]
    return [
        {f"{goal}: bidder {i} reports value0" for i in places},
        {f"{goal}: bidder {i} reports value0 and takes place {j}" for i, j in moves},
    ]
