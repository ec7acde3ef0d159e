"""The largest number of bidders for which each tool proves a claim in the time limit."""

import time
from dataclasses import dataclass

import command
import page
from limits import Limits
from processes import attempt, two_at_a_time

CLAIMS = (("second-price", "truthful"), ("golden-ratio", "feasible"), ("golden-ratio", "monotone"))
PEERS = {
    "mechaudit (grid only)": "peer_mechaudit",
    "CrossHair": "peer_crosshair",
    "one z3 query": "peer_z3",
}
RUNGS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32, 48, 64)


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
    wins = [
        f"{peer} on {_title(claim)}"
        for peer, claim in ladders
        if reach[peer, claim].bidders > reach["bidproof", claim].bidders
    ]
    summary = f"Further than bidproof: {'; '.join(wins)}." if wins else "No peer gets further."
    header = [f"bidders proved in {limits.proof:g} s", *tools]
    return f"{page.table(header, rows)}\n\n{page.paragraph(summary)}"


def climb(tool: str, claim: tuple[str, str], limit: float, deadline: float) -> Reach:
    """Stops at the first failure, or once the rungs so far have used up one time limit."""
    best, started = (0, 0.0), time.monotonic()
    for bidders in RUNGS:
        if time.monotonic() > started + limit:
            return Reach(*best, f"{bidders} not tried")
        if time.monotonic() > deadline - limit:
            return Reach(*best, "the whole run was out of time")
        if tool in PEERS:
            result = attempt(PEERS[tool], "prove", *claim, bidders, limit=limit)
        else:
            result = command.prove(*claim, bidders, limit)
        took = page.seconds(result.seconds)
        print(f"{tool}, {' '.join(claim)}, {bidders}: {result.verdict}, {took}", flush=True)
        if result.verdict == "refuted":
            raise RuntimeError(f"{tool} refutes {claim}, which is true: its encoding is wrong")
        if result.verdict != "proved":
            return Reach(*best, f"{bidders} {result.verdict}")
        best = bidders, result.seconds
    return Reach(*best, "the most tried")


def _title(claim: tuple[str, str]) -> str:
    return f"`{claim[0]}` {claim[1]}"
