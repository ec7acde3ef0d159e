"""Second price, and auctions with one fault each."""

ENGINES = ["search", "smt"]


def second_price(values):
    order = sorted(range(len(values)), key=lambda i: values[i], reverse=True)
    allocation = [1 if i == order[0] else 0 for i in range(len(values))]
    return allocation, [x * values[order[1]] for x in allocation]


def charging(price):
    """Second price, with the winner's payment changed."""

    def auction(values):
        allocation, payments = second_price(values)
        winner = allocation.index(1)
        payments[winner] = price(values, winner, payments[winner])
        return allocation, payments

    return auction


def in_window(values):
    return values[1] * 1.37 + 11 < values[0] < values[1] * 1.37 + 11 + 1e-6


def ignores_budgets(values, budgets):
    return second_price(values)


def posted_to_richest(values, budgets):
    winner = budgets.index(max(budgets))
    return [int(i == winner) for i in range(len(values))], [0] * len(values)


FAULTY = {
    "oversells": (lambda values: [0.5, 0.5 + (values[0] > 3) * 1e-12], "feasible", {}),
    "negative share": (lambda values: [1, -values[1] / (1 + values[1])], "feasible", {}),
    "lowest wins": (lambda values: [values[0] < values[1], 0], "monotone", {}),
    "first price": (charging(lambda v, w, p: v[w]), "truthful", {}),
    "gain of 1e-15": (charging(lambda v, w, p: p - 1e-15 * (v[w] > p + 1)), "truthful", {}),
    "discount in a window": (
        charging(lambda v, w, p: p / 2 if in_window(v) else p),
        "truthful",
        {},
    ),
    "surcharge in a window": (charging(lambda v, w, p: p + in_window(v)), "truthful", {}),
    "oversells in a window": (lambda values: [1, in_window(values)], "feasible", {}),
    "only on a tie": (charging(lambda v, w, p: 0 if v[0] == v[1] else p), "truthful", {}),
    "only at root two": (lambda values: [1, values[0] ** 2 == 2], "feasible", {}),
    "only the last": (charging(lambda v, w, p: v[w] if w == 3 else p), "truthful", {"bidders": 4}),
    "over budget": (ignores_budgets, "budget-feasible", {}),
    "over budget is irrational": (ignores_budgets, "individually-rational", {}),
    "over budget is worth a lie": (ignores_budgets, "truthful", {}),
    "budget lie": (posted_to_richest, "truthful", {"budgets": "private"}),
    "entry fee": (charging(lambda v, w, p: p + 1), "individually-rational", {}),
    "rebate": (charging(lambda v, w, p: p - 1), "no-subsidy", {}),
    "wasteful": (lambda values: [0.5, 0.5], "ratio", {"ratio": 1.999}),
    "divides by a tie": (
        lambda values: [0 / (values[0] - values[1] * 3 - 7), 0],
        "well-defined",
        {},
    ),
}
