"""bidproof as a hunter: one `check` of all the claims, with both engines on one worker."""

import time

from processes import Attempt
from subjects import BIDDERS, Subject, saved

import bidproof.properties.search  # noqa: F401 - No tool's imports are on the clock.
from bidproof.checking.check import check_all
from bidproof.loading.options import Options
from bidproof.loading.targets import mechanisms_of
from bidproof.mechanisms.auctions import built_ins
from bidproof.properties.definitions import built_in_properties

# These import modules too.
built_ins(), built_in_properties(), mechanisms_of("second-price")[0].program


class Refuted(BaseException):
    """`check` would go on to the other claims."""


def hunt(subject: Subject, source: str, limit: float) -> Attempt:
    def stop_at_a_refutation(progress: str) -> None:
        if progress.endswith(": refuted"):
            raise Refuted(time.monotonic())

    started, target = time.monotonic(), f"{saved(source)}:{subject.name}"
    mechanisms = mechanisms_of(target, properties=subject.claims, bidders=BIDDERS)
    options = Options(jobs=1, cache=False, time_limit=limit)
    try:
        verdicts = {r.verdict for r in check_all(mechanisms, options, stop_at_a_refutation)}
    except Refuted as refuted:
        return Attempt("refuted", refuted.args[0] - started)
    verdict = "proved" if verdicts == {"proved"} else "undecided"
    return Attempt("refuted" if "refuted" in verdicts else verdict, time.monotonic() - started)
