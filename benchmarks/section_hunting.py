"""How many faulty mutants each tool refutes, and how soon."""

from statistics import median

import page
from limits import Limits
from mutation import Mutant, sample
from processes import Attempt, attempt, two_at_a_time
from subjects import BIDDERS, SUBJECTS

TOOLS = {
    "bidproof": "hunt_with_bidproof",
    "Hypothesis with `target()`": "peer_hypothesis",
    "CrossHair": "peer_crosshair",
    "mechaudit": "peer_mechaudit",
}


def measure(limits: Limits, deadline: float) -> str:
    mutants = [m for subject in SUBJECTS for m in sample(subject, limits.mutants_per_subject)]
    attempts = {"bidproof": _hunt_all("bidproof", mutants, limits.hunt)}
    faulty = [m for m in mutants if attempts["bidproof"][m].verdict != "proved"]
    attempts |= {tool: _hunt_all(tool, faulty, limits.hunt) for tool in list(TOOLS)[1:]}
    times = {
        tool: {
            mutant: result.seconds
            for mutant, result in results.items()
            if result.verdict == "refuted" and result.seconds <= limits.hunt
        }
        for tool, results in attempts.items()
    }
    opening = (
        f"Of {len(mutants)} mutants, bidproof proves that {len(mutants) - len(faulty)} keep their "
        f"claims for {BIDDERS} bidders. The other {len(faulty)} count as faulty."
    )
    header = ["tool", f"found in {limits.hunt:g} s", "missed", "median time", "slowest find"]
    rows = [_row(tool, list(found.values()), len(faulty)) for tool, found in times.items()]
    parts = [page.paragraph(opening), page.table(header, rows), page.paragraph(_wins(times))]
    misses = [
        [f"`{m.subject.name}`", f"`{m.before}`", f"`{m.after}`", ", ".join(missed)]
        for m in faulty
        if (missed := [tool.split()[0] for tool in TOOLS if m not in times[tool]])
    ]
    if misses:
        parts.append(page.table(["mechanism", "code", "mutated to", "missed by"], misses))
    return "\n\n".join(parts)


def _hunt_all(tool: str, mutants: list[Mutant], limit: float) -> dict[Mutant, Attempt]:
    results = two_at_a_time(_hunt, [(tool, mutant, limit) for mutant in mutants])
    return dict(zip(mutants, results, strict=True))


def _hunt(tool: str, mutant: Mutant, limit: float) -> Attempt:
    # bidproof may use the limit on each claim, to prove a survivor. A late find is still a miss.
    turns = len(mutant.subject.claims) + 1 if tool == "bidproof" else 1
    result = attempt(TOOLS[tool], "hunt", mutant.subject, mutant.source, limit=limit, turns=turns)
    print(
        f"{tool.split()[0]}, {mutant}: {result.verdict}, {page.seconds(result.seconds)}", flush=True
    )
    return result


def _row(tool: str, times: list[float], faulty: int) -> list[object]:
    spread = [page.seconds(pick(times)) if times else "-" for pick in (median, max)]
    return [tool, len(times), faulty - len(times), *spread]


def _wins(times: dict[str, dict[Mutant, float]]) -> str:
    ours = times["bidproof"]
    sooner = (
        f"{tool.split()[0]} on {sum(t < ours.get(m, float('inf')) for m, t in found.items())}"
        for tool, found in times.items()
        if found is not ours
    )
    return f"Mutants on which a peer is sooner than bidproof: {', '.join(sooner)}."
