"""The largest number of bidders for which each tool proves a claim in the time limit."""

import time
from dataclasses import dataclass

import command
import page
from limits import Limits
from processes import Attempt, attempt, two_at_a_time

# All but `golden-ratio` are undecorated functions of own_sorting.py.
CLAIMS = {
    ("second_price", "truthful"): "second price with `sorted`, truthful",
    ("slot_vcg", "truthful"): "VCG for three slots, truthful",
    ("auction_1", "monotone"): "Auction 1 sorting for itself, monotone",
    ("golden-ratio", "feasible"): "`golden-ratio`, feasible",
    ("golden-ratio", "monotone"): "`golden-ratio`, monotone",
    ("procurement", "truthful"): "procurement at the second-lowest cost, truthful",
    ("trade_reduction", "truthful"): "a double auction, truthful (on each side)",
}
FOR_EVERY_COUNT = ("second_price", "truthful")
PEERS = {
    "mechaudit (grid only)": "peer_mechaudit",
    "CrossHair": "peer_crosshair",
    "one z3 query": "peer_z3",
}
RUNGS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 64)


@dataclass(frozen=True)
class Reach:
    bidders: int
    seconds: float
    ending: str

    def __str__(self) -> str:
        best = f"**{self.bidders}** in {page.seconds(self.seconds)}" if self.bidders else "none"
        return f"{best}; {self.ending}"


def measure(limits: Limits, deadline: float) -> str:
    reach = {("bidproof", c): climb("bidproof", c, limits.proof, deadline) for c in CLAIMS}
    ladders = [(peer, claim) for peer in PEERS for claim in CLAIMS]
    climbed = two_at_a_time(climb, [(*ladder, limits.proof, deadline) for ladder in ladders])
    reach.update(zip(ladders, climbed, strict=True))
    tools = ["bidproof", *reversed(PEERS)]
    rows = [[_title(claim), *(reach[tool, claim] for tool in tools)] for claim in CLAIMS]
    every_count = [_for_every_count(tool, limits.proof) for tool in tools]
    rows.append([f"{_title(FOR_EVERY_COUNT)}, **every count**", *every_count])
    wins = [
        f"{peer} on {_title(claim)}"
        for peer, claim in ladders
        if reach[peer, claim].bidders > reach["bidproof", claim].bidders
    ]
    summary = f"Further than bidproof: {'; '.join(wins)}." if wins else "No peer gets further."
    header = [f"bidders proved in {limits.proof:g} s", *tools]
    return f"{page.table(header, rows)}\n\n{page.paragraph(summary)}"


def climb(tool: str, claim: tuple[str, str], limit: float, deadline: float) -> Reach:
    """Stops at the first failure."""
    best = 0, 0.0
    for bidders in RUNGS:
        if time.monotonic() > deadline - limit:
            return Reach(*best, "the whole run was out of time")
        if tool in PEERS:
            result = attempt(PEERS[tool], "prove", *claim, bidders, limit=limit)
        else:
            result = command.prove(_target(claim[0]), claim[1], bidders, limit)
        took = page.seconds(result.seconds)
        print(f"{tool}, {' '.join(claim)}, {bidders}: {result.verdict}, {took}", flush=True)
        if result.verdict == "refuted":
            raise RuntimeError(f"{tool} refutes {claim}, which is true: its encoding is wrong")
        if result.verdict != "proved":
            return Reach(*best, f"{bidders} {result.verdict}")
        best = bidders, result.seconds
    return Reach(*best, "the most tried")


def _title(claim: tuple[str, str]) -> str:
    return CLAIMS[claim]


def _target(name: str) -> str:
    return name if name == "golden-ratio" else command.own(name)


def _for_every_count(tool: str, limit: float) -> str:
    name, prop = FOR_EVERY_COUNT
    if tool == "bidproof":
        result = command.prove(_target(name), prop, "2+", limit)
    elif PEERS[tool] == "peer_mechaudit":
        return "cannot state it"
    else:
        [result] = two_at_a_time(_peer_for_every_count, [(tool, limit)])
    is_proved = result.verdict == "proved"
    return f"**proved** in {page.seconds(result.seconds)}" if is_proved else result.verdict


def _peer_for_every_count(tool: str, limit: float) -> Attempt:
    return attempt(PEERS[tool], "prove_every_count", limit=limit)
