"""The checks that the project means to finish within a CI job's minute, and their memory."""

import shlex

import command
import page
from command import own
from limits import Limits

PROOFS = (
    ("`golden-ratio` monotone", "golden-ratio", "monotone", 8),
    ("`golden-ratio` feasible", "golden-ratio", "feasible", 8),
    ("`golden-ratio` within φ", "golden-ratio", "ratio", 4),
    ("`uniform-price` within 2", "uniform-price", "ratio", 4),
    ("`random-sampling` universally truthful", "random-sampling", "truthful", 3),
    ("`random-sampling` universally truthful", "random-sampling", "truthful", 4),
    ("undecorated second price, truthful", own("second_price"), "truthful", 5),
    ("undecorated second price, truthful", own("second_price"), "truthful", 32),
    ("undecorated second price, truthful", own("second_price"), "truthful", "2+"),
    ("undecorated VCG for three slots, truthful", own("slot_vcg"), "truthful", 10),
    ("Auction 1 sorting for itself, monotone", own("auction_1"), "monotone", 8),
    ("`markup-vickrey` truthful", "markup-vickrey", "truthful", "2+"),
)
# Whole checks with both engines, and the seconds that each may take.
CHECKS = (
    ("all of undecorated second price", own("second_price"), "2-3", 10),
    ("all of `golden-ratio`", "golden-ratio", "1+", 60),
    ("all of `uniform-price`", "uniform-price", "1+", 60),
    ("all of `random-sampling`", "random-sampling", "2-3", 60),
)
PROOF_SECONDS, MEGABYTES = 60, 1024


def measure(limits: Limits, deadline: float) -> str:
    rows = [
        _row(title, bidders, command.prove(target, prop, bidders, limits.target), PROOF_SECONDS)
        for title, target, prop, bidders in PROOFS
    ]
    for title, target, bidders, goal in CHECKS:
        whole = command.check([*shlex.split(target), "--bidders", bidders], limits.target)
        rows.append(_row(title, bidders, whole, goal))
    met = f"met, given {limits.target:g} s"
    return page.table(["claim", "bidders", "goal", "verdict", "time", "peak memory", met], rows)


def _row(title: str, bidders: object, check: command.Check, goal: float) -> list[object]:
    met = check.verdict == "proved" and check.seconds <= goal and check.megabytes < MEGABYTES
    figures = [check.verdict, page.seconds(check.seconds), f"{check.megabytes:.0f} MB"]
    print(f"{title}, {bidders}: {', '.join(figures)}", flush=True)
    return [title, bidders, f"{goal} s", *figures, "yes" if met else "no"]
