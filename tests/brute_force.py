"""The properties, written again from their definitions on plain Fractions. It imports no bidproof.

A bid is a pair (value, budget), a profile is a tuple of bids, and a coin is a number in (0, 1).
"""

import math
from fractions import Fraction as F
from functools import cache
from itertools import pairwise, product

# Equally likely, and on both sides of the odds 1/3, 1/2 and 2/3 that the mechanisms use.
COINS = [F(k, 12) for k in range(1, 12, 2)]
WITH_A_LIE = ("monotone", "truthful", "truthful-in-expectation")
ON_AVERAGE = ("ratio", "truthful-in-expectation")


class OneCoin:
    def __init__(self, coin):
        self.coin = coin

    def random(self):
        return self.coin

    def choice(self, options):
        return options[int(self.coin * len(options))]


class BruteForce:
    def __init__(self, generated):
        self.generated, self.settings, namespace = generated, generated.settings, {}
        exec(generated.source, namespace)
        self.function, self.supply = namespace["auction"], self.settings["supply"]
        self.coins = COINS if generated.has_rng else COINS[:1]
        self.call, self.payment = cache(self.call), cache(self.payment)

    def call(self, profile, coin):
        order = list(range(len(profile)))
        if self.settings.get("ranked"):
            order.sort(key=lambda i: (-profile[i][0], i))
        inputs = [[profile[i][0] for i in order]]
        inputs += [[profile[i][1] for i in order]] * self.generated.has_budgets
        result = self.function(*inputs, *[OneCoin(coin)] * self.generated.has_rng)
        columns = result if isinstance(result, tuple) else (result,)
        return [[column[order.index(i)] for i in range(len(order))] for column in columns]

    def share(self, profile, coin, i):
        return self.call(profile, coin)[0][i]

    def payment(self, profile, coin, i):
        if self.settings.get("payments") != "myerson":
            return self.call(profile, coin)[1][i]
        (value, budget), low = profile[i], self.settings.get("min_value", 0)
        amounts = {*self.generated.constants, *(x for bid in profile for x in bid if x)}
        bends = {x * F(2) ** k for x in amounts for k in range(-2, 3)}
        area = 0
        for a, b in pairwise(sorted({F(low), value, *(x for x in bends if low < x < value)})):
            left, middle, right = (
                self.share(replaced(profile, i, (a + (b - a) * k / 4, budget)), coin, i)
                for k in (1, 2, 3)
            )
            assert left + right == 2 * middle, "the midpoint rule needs a straight piece"
            area += (b - a) * middle
        return value * self.share(profile, coin, i) - area

    def utility(self, bid, profile, coins, i):
        value, budget = bid
        if budget is not None and any(self.payment(profile, c, i) > budget for c in coins):
            return -math.inf
        gains = [value * self.share(profile, c, i) - self.payment(profile, c, i) for c in coins]
        return sum(gains) / len(coins)

    def optimum(self, profile):
        left, total = F(self.supply), 0
        for value, budget in sorted(profile, key=lambda bid: -bid[0]):
            share = left if budget is None or not value else min(left, budget / value)
            left, total = left - share, total + value * share
        return total

    def welfare(self, profile, coin):
        worth = [value * self.share(profile, coin, i) for i, (value, _) in enumerate(profile)]
        return sum(w if b is None else min(w, b) for w, (_, b) in zip(worth, profile, strict=True))

    def violates(self, prop, profile, coin, liar=None, report=None):
        try:
            return self._violates(prop, profile, coin, liar, report)
        except ZeroDivisionError:
            return prop == "well-defined"

    def _violates(self, prop, profile, coin, liar, report):
        shares, everybody = self.call(profile, coin)[0], range(len(profile))
        lie = report and replaced(profile, liar, report)
        match prop:
            case "well-defined":
                return False
            case "feasible":
                return min(shares) < 0 or sum(shares) > self.supply
            case "monotone":
                raised = report[0] > profile[liar][0] and report[1] == profile[liar][1]
                return raised and self.share(lie, coin, liar) < shares[liar]
            case "truthful" | "truthful-in-expectation":
                bid, coins = profile[liar], self.coins if prop in ON_AVERAGE else [coin]
                return self.utility(bid, lie, coins, liar) > self.utility(bid, profile, coins, liar)
            case "budget-feasible":
                return any(self.payment(profile, coin, i) > profile[i][1] for i in everybody)
            case "individually-rational":
                return any(self.utility(profile[i], profile, [coin], i) < 0 for i in everybody)
            case "no-subsidy":
                return any(self.payment(profile, coin, i) < 0 for i in everybody)
            case "ratio":
                welfare = sum(self.welfare(profile, c) for c in self.coins) / len(self.coins)
                return self.optimum(profile) > self.settings["ratio"] * welfare
        raise NotImplementedError(prop)

    def allows(self, bid):
        (value, budget), get = bid, self.settings.get
        if get("whole") and any(x.denominator != 1 for x in bid if x is not None):
            return False
        funded = budget is None or budget > 0 or budget == 0 and get("zero_budgets", False)
        return funded and get("min_value", 0) <= value <= get("max_value", math.inf)

    def may_report(self, bid, report):
        private = self.settings.get("budgets") == "private"
        return self.allows(report) and (private or report[1] == bid[1])

    def grid(self):
        """The bids to try: fewer where there are more bidders, budgets or coins to multiply."""
        values = [*self.generated.constants, *map(F, ("0", "1", "3", "2", "1/2", "5", "3/2"))]
        budgets = [F(0), F(1), F(3), F(1, 2)] if self.generated.has_budgets else [None]
        bids = list(filter(self.allows, product(dict.fromkeys(values), budgets)))
        return bids[: int((500 / len(self.coins)) ** (1 / self.generated.bidders))]

    def counterexample(self, prop):
        bids, count = self.grid(), self.generated.bidders
        lies = list(product(range(count), bids)) if prop in WITH_A_LIE else [(None, None)]
        coins = self.coins[:1] if prop in ON_AVERAGE else self.coins
        for profile, coin, (liar, report) in product(product(bids, repeat=count), coins, lies):
            allowed = report is None or self.may_report(profile[liar], report)
            if allowed and self.violates(prop, profile, coin, liar, report):
                return profile, coin, liar, report
        return None


def replaced(profile, i, bid):
    return (*profile[:i], bid, *profile[i + 1 :])
