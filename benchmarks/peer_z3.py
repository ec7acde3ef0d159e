"""Each claim as one z3 query, written for that auction alone."""

from functools import reduce
from itertools import accumulate

import z3


def prove(name: str, prop: str, n: int, limit: float) -> str:
    solver = z3.Solver() if name == "second-price" else z3.Tactic("qfnra-nlsat").solver()
    solver.add({"truthful": lie_gains, "feasible": oversold, "monotone": share_falls}[prop](n))
    return {"unsat": "proved", "sat": "refuted"}.get(str(solver.check()), "undecided")


def larger(a, b):
    return z3.If(a >= b, a, b)


def lie_gains(n: int):
    values, report = z3.RealVector("v", n), z3.Real("report")

    def utility(i, bid):
        before = reduce(larger, values[:i], z3.RealVal(-1))  # These rivals win a tie.
        after = reduce(larger, reversed(values[i + 1 :]), z3.RealVal(0))
        return z3.If(z3.And(bid > before, bid >= after), values[i] - larger(before, after), 0)

    gains = [utility(i, report) > utility(i, values[i]) for i in range(n)]
    return [*(bid >= 0 for bid in (*values, report)), z3.Or(gains)]


# The golden-ratio queries take the bidders as sorted, and values as multiplied by φ.
# That leaves one irrational constant, 1/φ.
INVERSE = z3.Real("inverse")


def ranked(values, budgets):
    order = [a >= b for a, b in zip(values, [*values[1:], 0], strict=True)]
    return [*order, *(b > 0 for b in budgets), INVERSE * (INVERSE + 1) == 1, INVERSE > 0]


def cases(values, budgets):
    """Each case of the rule: its condition, the shares' numerators, and their denominator."""
    n, totals = len(values), [z3.RealVal(0), *accumulate(budgets)]
    for k, following in enumerate([*values, z3.RealVal(0)]):
        cut = [totals[k] <= values[k - 1]] if k else []
        cut += [totals[k + 1] > following] if k < n else []
        for p0, case in ((totals[k], totals[k] >= following), (following, following > totals[k])):
            tops = [budgets[i] * -larger(-INVERSE * values[i], -p0) for i in range(k)]
            tops += [INVERSE * (p0 - totals[k]) * p0] + [z3.RealVal(0)] * n
            yield z3.And(*cut, case), tops[:n], z3.If(p0 > 0, p0 * p0, 1)


def oversold(n: int):
    values, budgets = z3.RealVector("v", n), z3.RealVector("b", n)
    breaches = [
        z3.And(case, z3.Or(z3.Sum(tops) > bottom, *(top < 0 for top in tops)))
        for case, tops, bottom in cases(values, budgets)
    ]
    return [*ranked(values, budgets), z3.Or(breaches)]


def share_falls(n: int):
    """Within a rank, or on passing a tied neighbour."""
    values, budgets, report = z3.RealVector("v", n), z3.RealVector("b", n), z3.Real("report")

    def falls(i, j, new_values, new_budgets):
        return z3.Or(
            [
                z3.And(case, new_case, new_tops[j] * bottom < tops[i] * new_bottom)
                for case, tops, bottom in cases(values, budgets)
                for new_case, new_tops, new_bottom in cases(new_values, new_budgets)
            ]
        )

    breaches = []
    for i in range(n):
        within = [report > values[i]] + ([report <= values[i - 1]] if i else [])
        raised = [*values[:i], report, *values[i + 1 :]]
        breaches.append(z3.And(*within, falls(i, i, raised, budgets)))
        if i:
            swapped = [*budgets[: i - 1], budgets[i], budgets[i - 1], *budgets[i + 1 :]]
            breaches.append(z3.And(values[i] == values[i - 1], falls(i, i - 1, values, swapped)))
    return [*ranked(values, budgets), z3.Or(breaches)]
