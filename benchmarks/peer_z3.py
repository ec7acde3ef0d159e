"""Each claim as one z3 query, written for that auction alone."""

from functools import reduce
from itertools import accumulate

import z3


def prove(name: str, prop: str, n: int, limit: float) -> str:
    if prop == "truthful":
        return verdict(z3.Solver(), LIES[name](n))
    query = {"feasible": oversold, "monotone": share_falls}[prop]
    return verdict(z3.Tactic("qfnra-nlsat").solver(), query(n))


def prove_every_count(limit: float) -> str:
    """Second price, with the bids as a function, and the sort as quantified facts about it."""
    value, report = z3.Function("v", z3.IntSort(), z3.RealSort()), z3.Real("report")
    n, liar, k = z3.Ints("n liar k")

    def run(name, bid):
        first, second = z3.Ints(f"first_{name} second_{name}")

        def is_ahead(i, j):
            return z3.Or(bid(i) > bid(j), z3.And(bid(i) == bid(j), i < j))

        others = z3.And(k >= 0, k < n, k != first, k != second)
        facts = [first >= 0, first < n, second >= 0, second < n, is_ahead(first, second)]
        facts.append(z3.ForAll(k, z3.Implies(others, is_ahead(second, k))))
        return facts, z3.If(first == liar, value(liar) - bid(second), 0)

    truth, honest = run("truth", value)
    lie, lying = run("lie", lambda i: z3.If(i == liar, report, value(i)))
    return verdict(z3.Solver(), [liar >= 0, liar < n, *truth, *lie, lying > honest])


def verdict(solver, formulas) -> str:
    solver.add(formulas)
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


def smaller(a, b):
    return z3.If(a <= b, a, b)


def falling(bids):
    """The bids in order, by insertion."""
    order = []
    for bid in bids:
        for k, other in enumerate(order):
            order[k], bid = larger(other, bid), smaller(other, bid)
        order.append(bid)
    return order


def rank_of(i, bids):
    ahead = [bid >= bids[i] for bid in bids[:i]] + [bid > bids[i] for bid in bids[i + 1 :]]
    return z3.Sum([z3.If(test, 1, 0) for test in ahead])


def some_lie_gains(count: int, utility):
    """`utility(i, value, bids)` is that of bidder i."""
    values, report = z3.RealVector("v", count), z3.Real("report")
    gains = [
        utility(i, value, [*values[:i], report, *values[i + 1 :]]) > utility(i, value, values)
        for i, value in enumerate(values)
    ]
    return [*(bid >= 0 for bid in (*values, report)), z3.Or(gains)]


def slot_lie_gains(n: int):
    def utility(i, value, bids):
        """The liar takes 2, 2 and 1 clicks from the first, second and third rival."""
        others, terms = falling(bids[:i] + bids[i + 1 :]), []
        for k, clicks in enumerate((2, 2, 1)):
            rival = others[k] if k < len(others) else z3.RealVal(0)
            terms.append(z3.If(rank_of(i, bids) <= k, clicks * (value - rival), 0))
        return z3.Sum(terms)

    return some_lie_gains(n, utility)


def seller_lie_gains(n: int):
    def utility(i, cost, bids):
        wins = [bids[i] < bid for bid in bids[:i]] + [bids[i] <= bid for bid in bids[i + 1 :]]
        return z3.If(z3.And(wins), reduce(smaller, bids[:i] + bids[i + 1 :]) - cost, 0)

    return some_lie_gains(n, utility)


def trader_lie_gains(n: int):
    def utility(i, value, bids):
        offers, asks = bids[:n], [-cost for cost in bids[n:]]  # Both sides fall.
        highs, lows = falling(offers), falling(asks)
        rank = rank_of(i, offers) if i < n else rank_of(i - n, asks)
        result = z3.RealVal(0)
        for k in range(n):  # The last pair that could trade sets the prices.
            gain = value - highs[k] if i < n else -lows[k] - value
            result = z3.If(highs[k] + lows[k] >= 0, z3.If(rank < k, gain, 0), result)
        return result

    return some_lie_gains(2 * n, utility)


LIES = {
    "second_price": lie_gains,
    "slot_vcg": slot_lie_gains,
    "procurement": seller_lie_gains,
    "trade_reduction": trader_lie_gains,
}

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
