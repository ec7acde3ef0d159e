"""The markets and their properties, written again on plain Fractions. It imports no bidproof.

Every market is a linear programme here: its rows say what is feasible, and its optimum comes from
the simplex method, where bidproof has a rule of its own for each.
"""

import math
import random
from fractions import Fraction as F
from functools import cache
from itertools import combinations
from typing import NamedTuple

from brute_force import OneCoin, replaced

COINS = (F(1, 4), F(3, 4))
NUMBERS = tuple(map(F, ("-2", "-1", "0", "1/2", "1", "3/2", "2", "3", "5")))
TRIES = 250


class Bid(NamedTuple):
    sells: bool
    prices: tuple  # The cost, or a value for each good.
    amount: F | None = None  # The quantity or the capacity.
    budget: F | None = None
    weight: F | None = None


class Case(NamedTuple):
    bids: tuple
    public: tuple  # Pairs of a name and a number.
    coin: F
    liar: int | None = None
    report: Bid | None = None
    partner: int | None = None
    second: Bid | None = None


def maximum(gains, rows):
    """Of gains . x, for x >= 0 within the rows, whose limits are at least 0. Bland's rule."""
    count = len(rows)
    table = [
        [*map(F, row), *(F(j == k) for j in range(count)), F(limit)]
        for k, (row, limit) in enumerate(rows)
    ]
    costs = [-F(gain) for gain in gains] + [F(0)] * (count + 1)
    basis = list(range(len(gains), len(gains) + count))
    while (j := next((j for j, cost in enumerate(costs[:-1]) if cost < 0), None)) is not None:
        *_, k = min((r[-1] / r[j], basis[k], k) for k, r in enumerate(table) if r[j] > 0)
        pivot = [entry / table[k][j] for entry in table[k]]
        *table, costs = (
            [a - row[j] * b for a, b in zip(row, pivot, strict=True)] for row in (*table, costs)
        )
        table[k], basis[k] = pivot, j
    return costs[-1]


class BruteForce:
    def __init__(self, generated):
        self.generated, self.settings, namespace = generated, generated.settings, {}
        exec(generated.source, namespace)
        self.function, self.inputs = namespace["auction"], generated.inputs
        self.goods = self.settings.get("goods", 1)
        self.coins = COINS if "rng" in self.inputs else COINS[:1]
        self.call = cache(self.call)

    def call(self, bids, public, coin):
        """Each bidder's amount of each good, and the payments."""
        buyers, sellers = ([bid for bid in bids if bid.sells == side] for side in (False, True))
        has_goods = "goods" in self.settings
        given = {
            "values": [list(bid.prices) if has_goods else bid.prices[0] for bid in buyers],
            "quantities": [bid.amount for bid in buyers],
            "budgets": [bid.budget for bid in buyers],
            "costs": [bid.prices[0] for bid in sellers],
            "capacities": [bid.amount for bid in sellers],
            "weights": [bid.weight for bid in bids],
            "slots": self.settings.get("slots"),
            "rng": OneCoin(coin),
            **self.numbers(public),
        }
        shares, payments = self.function(**{name: given[name] for name in self.inputs})
        return [share if has_goods else [share] for share in shares], payments

    def numbers(self, public):
        fixed = {"supply": F(self.settings.get("supply", 1)), **self.settings.get("parameters", {})}
        return fixed | dict(public)

    def cap(self, bid):
        if bid.amount is not None:
            return bid.amount
        return 1 if bid.sells or self.settings.get("unit_demand") else None

    def worth(self, bid, share):
        if bid.sells:
            return -bid.prices[0] * share[0]
        left, total = self.cap(bid), 0
        for price, amount in sorted(zip(bid.prices, share, strict=True), reverse=True):
            used = amount if left is None else min(amount, left)
            left, total = None if left is None else left - used, total + price * used
        return total

    def utility(self, bid, bids, public, coins, names):
        total = 0
        for shares, payments in (self.call(bids, public, coin) for coin in coins):
            share = [sum(shares[i][j] for i in names) for j in range(self.goods)]
            paid = sum(payments[i] for i in names)
            if bid.sells and share[0] > self.cap(bid):
                return -math.inf
            if bid.budget is not None and paid > bid.budget:
                return -math.inf
            total += self.worth(bid, share) + (paid if bid.sells else -paid)
        return F(total) / len(coins)

    def rows(self, bids, public):
        """Over every bidder's amount of every good."""
        everybody = range(len(bids))
        cells = [(i, j) for i in everybody for j in range(self.goods)]

        def held_by(group):
            return [int(i in group) for i, _ in cells]

        caps = enumerate(map(self.cap, bids))
        rows = [(held_by([i]), cap) for i, cap in caps if cap is not None]
        buyers = [i for i in everybody if not bids[i].sells]
        supply, has_supply = self.numbers(public)["supply"], self.generated.has_supply
        match self.generated.market:
            case "goods":
                rows += [([int(j == good) for _, j in cells], 1) for good in range(self.goods)]
            case "slots":
                best = sorted(self.settings["slots"], reverse=True)
                groups = (g for k in everybody for g in combinations(everybody, k + 1))
                rows += [(held_by(group), sum(best[: len(group)])) for group in groups]
            case "two-sided":
                rows += [([-1 if bid.sells else 1 for bid in bids], 0)]
                rows += [(held_by(buyers), supply)] if has_supply else []
            case "procurement" if "purse" in self.inputs and not has_supply:
                pass
            case _:
                rows += [(held_by(everybody), supply)]
        return rows

    def optimum(self, bids, public):
        rows, prices = self.rows(bids, public), [x for bid in bids for x in bid.prices]
        if self.generated.market == "procurement":
            return maximum([1] * len(bids), [*rows, (prices, self.numbers(public)["purse"])])
        for i, bid in enumerate(bids):
            if bid.budget is not None:
                rows.append(([x if k == i else 0 for k, x in enumerate(prices)], bid.budget))
        return maximum([-x if bid.sells else x for bid in bids for x in bid.prices], rows)

    def welfare(self, bids, public, coin):
        shares = self.call(bids, public, coin)[0]
        if self.generated.market == "procurement":
            return sum(share[0] for share in shares)
        worths = ((self.worth(b, x), b.budget) for b, x in zip(bids, shares, strict=True))
        return sum(worth if budget is None else min(worth, budget) for worth, budget in worths)

    def violates(self, prop, case):
        try:
            if case.report is None and case.second is None:
                return self._breaks(prop, *case[:3])
            return self._rewards_a_lie(prop, *case)
        except ZeroDivisionError:
            return prop == "well-defined"

    def _breaks(self, prop, bids, public, coin):
        shares, payments = self.call(bids, public, coin)
        paid = list(zip(bids, payments, strict=True))
        match prop:
            case "well-defined":
                return False
            case "feasible":
                x = [amount for share in shares for amount in share]
                return min(x) < 0 or any(
                    sum(a * b for a, b in zip(row, x, strict=True)) > limit
                    for row, limit in self.rows(bids, public)
                )
            case "budget-feasible" if "purse" in self.inputs:
                return sum(payments) > self.numbers(public)["purse"]
            case "budget-feasible":
                return any(payment > bid.budget for bid, payment in paid)
            case "budget-balanced":
                return sum(-payment if bid.sells else payment for bid, payment in paid) < 0
            case "individually-rational":
                return any(
                    self.utility(b, bids, public, [coin], [i]) < 0 for i, b in enumerate(bids)
                )
            case "no-subsidy":
                return min(payments) < 0
            case "ratio":
                mean = F(sum(self.welfare(bids, public, c) for c in self.coins)) / len(self.coins)
                return self.optimum(bids, public) > self.settings["ratio"] * mean
        raise NotImplementedError(prop)

    def _rewards_a_lie(self, prop, bids, public, coin, liar, report, partner, second):
        lie = bids if report is None else replaced(bids, liar, report)
        places, added = list(range(len(bids))), []
        if partner is not None:
            lie = replaced(lie, partner, second)
        elif second is not None:  # It comes last on its side.
            k = sum(bid.sells <= second.sells for bid in bids)
            lie, places, added = (*lie[:k], second, *lie[k:]), [i + (i >= k) for i in places], [k]
        coins = [coin] if prop == "truthful" else self.coins

        def net(profile, who):
            runs = [self.call(profile, public, c)[1] for c in coins]
            return sum(-paid[i] if profile[i].sells else paid[i] for paid in runs for i in who)

        match prop:
            case "monotone":
                steps = [b - a for a, b in zip(bids[liar].prices, report.prices, strict=True)]
                if report[2:] != bids[liar][2:] or sum(map(bool, steps)) != 1 or sum(steps) < 0:
                    return False
                good = steps.index(max(steps))
                before, after = (self.call(p, public, coin)[0][liar][good] for p in (bids, lie))
                return after > before if report.sells else after < before
            case "shill-proof":
                return net(lie, places) > net(bids, range(len(bids)))
        liars = [i for i in (liar, partner) if i is not None]
        honest = sum(self.utility(bids[i], bids, public, coins, [i]) for i in liars)
        return honest < sum(
            self.utility(bids[i], lie, public, coins, [places[i], *added]) for i in liars
        )

    def allows(self, case):
        """Whether every number is in its range, and only private ones are false."""
        bids = [bid for bid in (*case.bids, case.report, case.second) if bid is not None]
        low, ranged = self.settings.get("min_value", 0), self.settings.get("for_all", [])
        behind_second = case.liar if case.partner is None else case.partner
        claims = [(case.liar, case.report), (behind_second, case.second)]
        return (
            [bid.sells for bid in case.bids] == self.generated.sides
            and all(price >= low for bid in bids for price in bid.prices)
            and all(x is None or x > 0 for bid in bids for x in (bid.amount, bid.budget))
            and all(bid.weight is None or 1 <= bid.weight <= 3 for bid in bids)
            and sorted(name for name, _ in case.public) == sorted(ranged)
            and all(x > 0 or x == 0 and name != "supply" for name, x in case.public)
            and all(
                self.as_report(case.bids[i], bid) == bid
                for i, bid in claims
                if i is not None and bid is not None
            )
        )

    def as_report(self, bid, false):
        is_private = self.settings.get("quantities") == "private"
        return bid._replace(prices=false.prices, amount=(false if is_private else bid).amount)

    def some_bid(self, chance, sells):
        prices = [x for x in NUMBERS if x >= self.settings.get("min_value", 0)]

        def drawn(name, low, high):
            allowed = [x for x in NUMBERS if low <= x <= high]
            return chance.choice(allowed) if name in self.inputs else None

        return Bid(
            sells,
            tuple(chance.choices(prices, k=self.goods)),
            drawn("capacities" if sells else "quantities", F(1, 2), 5),
            drawn("budgets", F(1, 2), 5),
            drawn("weights", 1, 3),
        )

    def some_case(self, chance, prop):
        bids = tuple(self.some_bid(chance, sells) for sells in self.generated.sides)
        public = [(x, chance.choice(NUMBERS[2:])) for x in self.settings.get("for_all", [])]
        case = Case(bids, tuple(public), chance.choice(self.coins))
        liar, other = chance.sample(range(len(bids)), 2)

        def lie_of(i):
            return self.as_report(bids[i], self.some_bid(chance, bids[i].sells))

        match prop:
            case "monotone" | "truthful" | "truthful-in-expectation":
                return case._replace(liar=liar, report=lie_of(liar))
            case "collusion-proof":
                return Case(*case[:3], liar, lie_of(liar), other, lie_of(other))
            case "false-name-proof":
                return Case(*case[:3], liar, lie_of(liar), None, lie_of(liar))
            case "shill-proof":
                return case._replace(second=self.some_bid(chance, bids[other].sells))
        return case

    def counterexample(self, prop):
        """Among cases on a few small numbers, in which ties are common."""
        chance = random.Random(prop)
        cases = (self.some_case(chance, prop) for _ in range(TRIES))
        return next((c for c in cases if self.allows(c) and self.violates(prop, c)), None)
