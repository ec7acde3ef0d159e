"""The proofs that the project means to finish within a CI job's minute, and their memory."""

from pathlib import Path

import command
import page
from limits import Limits

USERS_FILE = """
def second_price(values):
    order = sorted(range(len(values)), key=lambda i: values[i], reverse=True)
    allocation = [1 if i == order[0] else 0 for i in range(len(values))]
    return allocation, [x * values[order[1]] for x in allocation]
"""
USERS_TARGET = "auction.py:second_price"
PROOFS = (
    ("`golden-ratio` monotone", "golden-ratio", "monotone", 8),
    ("`golden-ratio` feasible", "golden-ratio", "feasible", 8),
    ("`golden-ratio` within φ", "golden-ratio", "ratio", 4),
    ("`uniform-price` within 2", "uniform-price", "ratio", 4),
    ("`random-sampling` universally truthful", "random-sampling", "truthful", 3),
    ("an undecorated second-price function, truthful", USERS_TARGET, "truthful", 5),
)
PROOF_SECONDS, DEFAULT_CHECK_SECONDS, MEGABYTES = 60, 10, 1024


def measure(limits: Limits, deadline: float) -> str:
    Path("auction.py").write_text(USERS_FILE)
    rows = [
        _row(title, bidders, command.prove(target, prop, bidders, limits.proof), PROOF_SECONDS)
        for title, target, prop, bidders in PROOFS
    ]
    default = command.check([USERS_TARGET], limits.proof)
    rows.append(_row("the default `check` of that function", "2-3", default, DEFAULT_CHECK_SECONDS))
    met = f"met, given {limits.proof:g} s"
    return page.table(["claim", "bidders", "goal", "verdict", "time", "peak memory", met], rows)


def _row(title: str, bidders: object, check: command.Check, goal: float) -> list[object]:
    met = check.verdict == "proved" and check.seconds <= goal and check.megabytes < MEGABYTES
    figures = [check.verdict, page.seconds(check.seconds), f"{check.megabytes:.0f} MB"]
    print(f"{title}: {', '.join(figures)}", flush=True)
    return [title, bidders, f"{goal} s", *figures, "yes" if met else "no"]
