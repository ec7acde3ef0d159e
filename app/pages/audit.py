"""The page of `bidproof audit`."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..results.verdicts import Verdict
from .markup import Content, Html, document, note, story, tag, tiles

Claim = Mapping[str, Any]


def audit_page(data: Mapping[str, Any]) -> str:
    """From what `audit --format json` prints."""
    claims = data["claims"]
    counts = Counter(claim["verdict"] for claim in claims)
    sections = (
        (tag("h2", title), [_claim(claim, claims) for claim in group])
        for title, group in itertools.groupby(claims, lambda claim: claim["section"])
    )
    return document(
        "audit",
        "The paper, claim by claim",
        tag("p", data["paper"]),
        tag("p", tag("strong", data["conclusion"])) if data.get("conclusion") else None,
        tiles((verdict, str(counts[verdict])) for verdict in Verdict if counts[verdict]),
        _standing(claims, data["interrupted"]),
        sections,
        tag("h2", "Trusted, not checked"),
        tag("ul", (tag("li", line) for line in data["trusted"])),
    )


def _links(claims: Sequence[Claim]) -> Iterator[Content]:
    for k, claim in enumerate(claims):
        if k > 0:
            yield ", "
        yield tag("a", claim["id"], href=f"#claim-{claim['id']}")


def _standing(claims: Sequence[Claim], interrupted: bool) -> Iterator[Content]:
    if interrupted:
        yield tag("p.warning", "The audit was interrupted, so claims are missing.")
    if off := [claim for claim in claims if claim["verdict"] != claim["expected"]]:
        yield tag("p.warning", "Not as on record: ", _links(off), ".")
    elif claims:
        yield tag("p", "Every verdict is as on record.")
    if refuted := [claim for claim in claims if claim["verdict"] == Verdict.REFUTED]:
        yield tag("p", "False as written: ", _links(refuted), ".")


def _claim(claim: Claim, claims: Sequence[Claim]) -> Html:
    verdict = Verdict(claim["verdict"])
    is_off = verdict != claim["expected"]
    about: list[Content] = [tag("code", claim["id"])]
    parts = claim["source"], claim.get("weight"), claim["scope"]
    about += [f" · {part}" for part in parts if part]
    if corrected := [other for other in claims if other["id"] == claim["corrects"]]:
        about += [" · corrects ", _links(corrected)]
    if corrections := [other for other in claims if other["corrects"] == claim["id"]]:
        about += [" · corrected by ", _links(corrections)]
    is_open = "open" if is_off or verdict is Verdict.REFUTED else None
    body = (
        tag("p", claim["statement"]),
        note(about),
        tag("p.warning", f"On record: {claim['expected']}.") if is_off else None,
        tag("details", tag("summary", "Evidence"), story(claim["evidence"]), open=is_open),
    )
    badge = tag("p", tag(f"span.badge.{verdict}", verdict))
    return tag("div.claim", badge, tag("div", body), id=f"claim-{claim['id']}")
