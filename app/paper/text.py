"""The audit for the terminal."""

import itertools
import textwrap
from collections import Counter
from typing import Any

from ..results.verdicts import Verdict
from ..results.wording import counted

WIDTH = 100


def audit_text(data: dict[str, Any], all_evidence: bool) -> str:
    """Evidence is shown for what is refuted or off the record, or else for everything."""
    claims, blocks = data["claims"], [data["paper"]]
    if data["conclusion"]:
        blocks.append(textwrap.fill(data["conclusion"], WIDTH))
    for title, group in itertools.groupby(claims, lambda claim: claim["section"]):
        blocks.append("\n".join([title, *(_claim(claim, all_evidence) for claim in group)]))
    blocks.append("\n  ".join(["Trusted, not checked", *data["trusted"]]))
    return "\n\n".join([*blocks, _summary(data)])


def _claim(claim: dict[str, Any], all_evidence: bool) -> str:
    is_off = claim["verdict"] != claim["expected"]
    about = [claim["source"], claim["weight"], claim["scope"]]
    if claim["corrects"]:
        about.append(f"corrects {claim['corrects']}")
    heading = f"  {claim['verdict']:<8} {claim['id']}  ({'; '.join(filter(None, about))})"
    lines = textwrap.wrap(claim["statement"], WIDTH - 11)
    if is_off:
        lines.append(f"NOT AS ON RECORD, which is: {claim['expected']}")
    if all_evidence or is_off or claim["verdict"] == Verdict.REFUTED:
        lines.append(textwrap.indent(claim["evidence"], "  "))
    return "\n".join([heading, textwrap.indent("\n".join(lines), " " * 11)])


def _summary(data: dict[str, Any]) -> str:
    claims = data["claims"]
    counts = Counter(claim["verdict"] for claim in claims)
    tally = "".join(f", {counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    off = [claim["id"] for claim in claims if claim["verdict"] != claim["expected"]]
    ending = f"Not as on record: {', '.join(off)}." if off else "Every verdict is as on record."
    cut = ", then interrupted" if data["interrupted"] else ""
    return f"{counted(len(claims), 'claim')}{tally}{cut}. {ending}"
