"""mechaudit on a grid of values. A share is the chance of getting the whole supply."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise, product
from typing import Any

import mechaudit as ma
from own_sorting import auction_1
from plain_claims import optimum
from subjects import BIDDERS, FLOAT_PHI, GOLDEN_RATIO, OnFloats, Subject, on_one_list

PROOF_VALUES, PROOF_BUDGETS = (1.0, 2.0, 3.0), (1.0, 2.0)
# Values and budgets, coarse first so that a plain fault is found soon.
HUNTING_GRIDS = (
    ((0, 1, 2), (1,)),
    ((0, 1, 3, 6), (1, 3)),
    ((0, 0.5, 1, 2, 3, 4, 5, 6, 10), (0.5, 1, 3)),
    (tuple(k / 2 for k in range(21)), (0.25, 2, 8)),
)


def prove(name: str, prop: str, n: int, limit: float) -> str:
    if prop == "truthful":
        holds = is_truthful(*on_one_list(name, n))
    else:
        mechanism = OnFloats(GOLDEN_RATIO, GOLDEN_RATIO.source)
        if name == "auction_1":
            mechanism.function, mechanism.ranked = partial(auction_1, phi=FLOAT_PHI), False
        holds = passes(mechanism, [prop], PROOF_VALUES, (PROOF_BUDGETS * n)[:n])
    return "proved" if holds else "refuted"


def is_truthful(auction: Callable[[list[float]], Any], signs: list[int]) -> bool:
    """A seller has a negative value, and a negative payment."""
    agents = {f"bidder {i}": sign for i, sign in enumerate(signs)}
    table = [auction(list(bids)) for bids in product(PROOF_VALUES, repeat=len(agents))]
    most = max(sum(shares) for shares, _ in table)
    environment = ma.FiniteEnvironment(
        agents=dict.fromkeys(agents, PROOF_VALUES),
        outcomes=[*agents, "unsold"],
        values=ma.PrivateValues(lambda who, bid, won: agents[who] * bid * most * (who == won)),
    )
    chances = [[*(x / most for x in xs), 1 - sum(xs) / most] for xs, _ in table]
    paid = [[sign * p for sign, p in zip(signs, ps, strict=True)] for _, ps in table]
    direct = ma.DirectMechanism.from_arrays(chances, paid)
    options = ma.AuditOptions(include_all_rows=False)
    return environment.audit(direct, [ma.DSIC()], options=options).passed


def hunt(subject: Subject, source: str, limit: float) -> str:
    mechanism = OnFloats(subject, source)
    for values, budgets in HUNTING_GRIDS:
        grid = [float(value) for value in values if value >= mechanism.min_value]
        if mechanism.whole:
            grid = [int(value) for value in grid if value.is_integer()]
        # Public budgets are no part of a type, so each list of them is an audit of its own.
        for each in product(budgets if mechanism.has_budgets else [1], repeat=BIDDERS):
            if not passes(mechanism, subject.claims, grid, each):
                return "refuted"
    return "undecided"


def passes(
    mechanism: OnFloats, claims: Sequence[str], grid: Sequence[float], budgets: Sequence[float]
) -> bool:
    """Every audit checks feasibility, as the chance that nothing is sold being at least 0."""
    agents, supply = [f"bidder {i}" for i in range(len(budgets))], mechanism.supply
    try:
        table = {v: mechanism.run(v, budgets) for v in product(grid, repeat=len(agents))}
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return False
    environment = ma.FiniteEnvironment(
        agents=dict.fromkeys(agents, grid),
        outcomes=[*agents, "unsold"],
        values=ma.PrivateValues(lambda agent, value, outcome: value * supply * (agent == outcome)),
    )
    chances = [[*(x / supply for x in xs), 1 - sum(xs) / supply] for xs, _ in table.values()]
    direct = ma.DirectMechanism.from_arrays(chances, [payments for _, payments in table.values()])
    reports = dict(zip(table, environment.report_profiles, strict=True))

    def at_least(name: str, bound: float, *terms: tuple[float, tuple[float, ...], int]):
        """Each term is a factor, a profile, and the bidder whose share it multiplies."""
        row = [(ma.AllocationCoordinate(reports[v], agents[i]), c * supply) for c, v, i in terms]
        return ma.CustomLinearConstraint(name, row, rhs=bound)

    def requirements() -> Iterator[object]:
        everybody = range(len(agents))
        native = {"truthful": ma.DSIC, "individually-rational": ma.ExPostIR}
        native["no-subsidy"] = ma.NoSubsidies
        yield from (native[claim]() for claim in claims if claim in native)
        if "budget-feasible" in claims:
            yield from (ma.PaymentCap(budgets[i], agents=[agents[i]]) for i in everybody)
        if "always-sells" in claims:
            yield ma.Capacity(resource="good", usage=dict.fromkeys(agents, 1), lower=1, upper=1)
        if "monotone" in claims and "truthful" not in claims:  # Truthfulness implies it.
            above = dict(pairwise(grid))
            for v, i in product(table, everybody):
                if v[i] in above:
                    raised = (*v[:i], above[v[i]], *v[i + 1 :])
                    yield at_least(f"monotone {v} {i}", 0, (1, raised, i), (-1, v, i))
        if "ratio" in claims:
            for v, (shares, _) in table.items():
                # Liquid welfare is linear once it is known whose budget caps them.
                free = [i for i in everybody if v[i] * shares[i] < budgets[i]]
                capped = sum(budgets[i] for i in everybody if i not in free)
                needed = optimum(v, budgets, supply) / mechanism.ratio - capped
                yield at_least(f"ratio {v}", needed, *((v[i], v, i) for i in free))

    options = ma.AuditOptions(include_all_rows=False)
    return environment.audit(direct, list(requirements()), options=options).passed
