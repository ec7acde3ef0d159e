"""bidproof as a hunter: one `check` of all the claims, with both engines on one worker."""

import time
from itertools import dropwhile

from processes import Attempt
from subjects import BIDDERS, Subject, saved

from bidproof import check


def hunt(subject: Subject, source: str, limit: float) -> Attempt:
    """`check` goes on after a refutation, so the claims after that one are taken off the clock."""
    started, target = time.monotonic(), f"{saved(source)}:{subject.name}"
    report = check(
        target, properties=subject.claims, bidders=BIDDERS, jobs=1, cache=False, time_limit=limit
    )
    seconds = time.monotonic() - started
    rest = list(dropwhile(lambda result: result.verdict != "refuted" or not result.seconds, report))
    verdicts = {result.verdict for result in report}
    if "refuted" in verdicts:
        return Attempt("refuted", seconds - sum(result.seconds for result in rest[1:]))
    return Attempt("proved" if verdicts == {"proved"} else "undecided", seconds)
