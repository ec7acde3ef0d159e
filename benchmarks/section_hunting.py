"""How many faulty mutants and hard faults each tool refutes, and how soon."""

from itertools import chain
from statistics import median

import page
from hard_faults import WITNESSES
from limits import Limits
from mutation import Mutant, sample
from plain_claims import TOLERANCE, of_lie, of_outcome
from processes import Attempt, attempt, two_at_a_time
from subjects import BIDDERS, HARD_FAULTS, SUBJECTS, OnFloats, Subject

TOOLS = {
    "bidproof": "hunt_with_bidproof",
    "Hypothesis with `target()`": "peer_hypothesis",
    "CrossHair": "peer_crosshair",
    "mechaudit": "peer_mechaudit",
}


Times = dict[str, dict[Mutant, float]]  # For each tool, when it found what it found.


def measure(limits: Limits, deadline: float) -> str:
    return f"{_mutants(limits)}\n\n{_hard_faults(limits)}"


def _mutants(limits: Limits) -> str:
    mutants = [m for subject in SUBJECTS for m in sample(subject, limits.mutants_per_subject)]
    attempts = {"bidproof": _hunt_all("bidproof", mutants, limits.hunt)}
    faulty = [m for m in mutants if attempts["bidproof"][m].verdict != "proved"]
    attempts |= {tool: _hunt_all(tool, faulty, limits.hunt) for tool in list(TOOLS)[1:]}
    times = _finds(attempts, limits.hunt)
    opening = (
        f"Of {len(mutants)} mutants, bidproof proves that {len(mutants) - len(faulty)} keep their "
        f"claims for {BIDDERS} bidders. The other {len(faulty)} count as faulty."
    )
    summary = _summary(times, len(faulty), limits.hunt)
    parts = [page.paragraph(opening), summary, page.paragraph(_wins(times))]
    misses = [
        [f"`{m.subject.name}`", f"`{m.before}`", f"`{m.after}`", ", ".join(missed)]
        for m in faulty
        if (missed := [tool.split()[0] for tool in TOOLS if m not in times[tool]])
    ]
    if misses:
        parts.append(page.table(["mechanism", "code", "mutated to", "missed by"], misses))
    return "\n\n".join(parts)


def _hard_faults(limits: Limits) -> str:
    subjects = HARD_FAULTS[:: limits.hard_fault_step]
    for subject in subjects:
        _require_a_fault(subject)
    faults = [Mutant(subject, "hard", "", "", subject.source) for subject in subjects]
    times = _finds({tool: _hunt_all(tool, faults, limits.hunt) for tool in TOOLS}, limits.hunt)
    rows = [
        [
            f"`{fault}`",
            *(page.seconds(t[fault]) if fault in t else "missed" for t in times.values()),
        ]
        for fault in faults
    ]
    each = page.table(["fault", *(tool.split()[0] for tool in TOOLS)], rows)
    opening = f"The {len(faults)} hard faults, counted apart:"
    return "\n\n".join([opening, _summary(times, len(faults), limits.hunt), each])


def _require_a_fault(subject: Subject) -> None:
    """By the peers' own statement of the claims, so that a miss is a miss."""
    mechanism = OnFloats(subject, subject.source)
    values, budgets, mechanism.coins, report = WITNESSES[subject.name]
    honest = mechanism, values, budgets
    if all(x <= TOLERANCE for _, x in chain(of_outcome(*honest), of_lie(*honest, 0, report))):
        raise RuntimeError(f"the witness of {subject.name} shows no fault")


def _finds(attempts: dict[str, dict[Mutant, Attempt]], limit: float) -> Times:
    return {
        tool: {
            mutant: result.seconds
            for mutant, result in results.items()
            if result.verdict == "refuted" and result.seconds <= limit
        }
        for tool, results in attempts.items()
    }


def _summary(times: Times, faulty: int, limit: float) -> str:
    header = ["tool", f"found in {limit:g} s", "missed", "median time", "slowest find"]
    return page.table(header, [_row(tool, list(t.values()), faulty) for tool, t in times.items()])


def _hunt_all(tool: str, mutants: list[Mutant], limit: float) -> dict[Mutant, Attempt]:
    results = two_at_a_time(_hunt, [(tool, mutant, limit) for mutant in mutants])
    return dict(zip(mutants, results, strict=True))


def _hunt(tool: str, mutant: Mutant, limit: float) -> Attempt:
    # bidproof may use the limit on each claim, to prove a survivor. A late find is still a miss.
    may_be_sound = mutant.kind != "hard"
    turns = len(mutant.subject.claims) + 1 if tool == "bidproof" and may_be_sound else 1
    result = attempt(TOOLS[tool], "hunt", mutant.subject, mutant.source, limit=limit, turns=turns)
    print(
        f"{tool.split()[0]}, {mutant}: {result.verdict}, {page.seconds(result.seconds)}", flush=True
    )
    return result


def _row(tool: str, times: list[float], faulty: int) -> list[object]:
    spread = [page.seconds(pick(times)) if times else "-" for pick in (median, max)]
    return [tool, len(times), faulty - len(times), *spread]


def _wins(times: Times) -> str:
    ours = times["bidproof"]
    sooner = (
        f"{tool.split()[0]} on {sum(t < ours.get(m, float('inf')) for m, t in found.items())}"
        for tool, found in times.items()
        if found is not ours
    )
    return f"Mutants on which a peer is sooner than bidproof: {', '.join(sooner)}."
