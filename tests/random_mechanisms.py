"""Writes small random mechanisms as source text, which runs on Fractions as well as in bidproof.

Each choice between a sound part and a faulty one leans to the sound one, so that many are proved.
"""

import random
from dataclasses import dataclass
from fractions import Fraction as F
from textwrap import indent

# Hints for the proof of a ratio. Most are bad for the mechanism that gets them.
PRICE_HINTS = (lambda values: max(values), lambda budgets: sum(budgets), lambda values: 0)


@dataclass(frozen=True)
class Generated:
    source: str
    bidders: int
    settings: dict
    constants: tuple  # The amounts of money in the source.
    has_budgets: bool
    has_payments: bool
    has_rng: bool


def generate(seed):
    return _Writer(random.Random(seed)).mechanism()


class _Writer:
    def __init__(self, rng):
        self.rng, self.constants = rng, []
        self.has_budgets, self.has_rng = self.sometimes(0.5), self.sometimes(0.25)
        self.payments = rng.choice(["own", "own", "own", "myerson", "myerson", None])
        self.supply = rng.choice([1, 1, 1, 2])

    def sometimes(self, chance):
        return self.rng.random() < chance

    def pick(self, sound, *faulty):
        return self.rng.choice(faulty) if self.sometimes(0.15) else sound

    def money(self):
        self.constants.append(self.rng.choice([F(1, 2), F(1), F(3, 2), F(2), F(3)]))
        return f"F('{self.constants[-1]}')"

    def mechanism(self):
        rules = [self.top_bid, self.top_bid, self.shared_tie, self.posted_price, self.ramp]
        # Brute force integrates only shares that are piecewise linear.
        rules += [self.proportional] * (self.payments != "myerson")
        rules += [self.clearing_price] * (self.payments != "myerson" and self.has_budgets)
        lines = ["n = len(values)", "x, p = [F(0)] * n, [F(0)] * n", f"supply = F({self.supply})"]
        lines += self.bids() + self.rng.choice(rules)() + self.quirk()
        lines += ["return x, p" if self.payments == "own" else "return x"]
        inputs = ["values"] + ["budgets"] * self.has_budgets + ["rng"] * self.has_rng
        header = f"from fractions import Fraction as F\n\ndef auction({', '.join(inputs)}):\n"
        return Generated(
            header + indent("\n".join(lines), "    ") + "\n",
            self.rng.choice([1, 2, 2, 2, 2, 2 if self.has_budgets else 3, 3 - self.has_rng]),
            self.settings(),
            tuple(self.constants),
            self.has_budgets,
            self.payments is not None,
            self.has_rng,
        )

    def settings(self):
        optional = [
            ("ranked", True, 0.35),
            ("budgets", "private", 0.35 * self.has_budgets),
            ("zero_budgets", True, 0.15 * self.has_budgets),
            ("payments", "myerson", self.payments == "myerson"),
            ("min_value", 1, 0.15),
            ("max_value", 3, 0.15),
            ("whole", True, 0.1 * (self.payments != "myerson")),
            ("ratio", self.rng.choice([1, 2, 3, 6]), 0.4),
            ("price", self.rng.choice(PRICE_HINTS), 0.6 * self.has_budgets),
        ]
        chosen = {name: value for name, value, chance in optional if self.sometimes(chance)}
        return {"supply": self.supply, **chosen}

    def bids(self):
        if not self.has_budgets:
            return ["bids = [v * F(1) for v in values]"]
        bid = self.pick("min(v, b / supply)", "v", "min(v, 2 * b)", "max(v, b)")
        return [f"bids = [{bid} * F(1) for v, b in zip(values, budgets)]"]

    def reserve(self):
        reserve = self.money() if self.sometimes(0.5) else "F(0)"
        if self.has_rng:
            odds = self.rng.choice(["F(1, 2)", "F(1, 3)"])
            return f"reserve = {reserve} if rng.random() < {odds} else {self.money()}"
        return f"reserve = {reserve}"

    def top_bid(self):
        weights = self.rng.choice(["[1, 1, 1]", "[1, 1, 1]", "[1, 2, 1]", "[2, 1, 1]"])
        tie = self.rng.choice(["tied[0]", "tied[-1]"] + ["rng.choice(tied)"] * 2 * self.has_rng)
        rival = self.pick(
            "max(scores[:w] + scores[w + 1:], default=F(0))",
            "max([s for s in scores if s < scores[w]], default=F(0))",
            "min(scores)",
            "scores[w]",
        )
        price = self.pick("max(rival, reserve)", "rival", "rival + reserve", "rival - reserve")
        return [
            "reserve = F(0)" if "rng" in tie else self.reserve(),
            f"weights = {weights}",
            "scores = [bid * weight for bid, weight in zip(bids, weights)]",
            f"tied = [i for i in range(n) if scores[i] == {self.pick('max', 'min')}(scores)]",
            f"w = {tie}",
            f"rival = {rival} / weights[w]",
            f"if {self.pick('bids[w] ' + self.rng.choice(['>', '>=']) + ' reserve', 'True')}:",
            f"    x[w], p[w] = supply, supply * ({price})",
        ]

    def shared_tie(self):
        share = self.pick("supply / len(tied)", "supply", "supply / 2")
        return [
            self.reserve(),
            "tied = [i for i in range(n) if bids[i] == max(bids) and bids[i] >= reserve]",
            "price = sorted(bids + [reserve])[-2]",
            "for i in tied:",
            f"    x[i] = {share}",
            f"    p[i] = price * {self.pick('x[i]', 'supply', 'x[i] / 2')}",
        ]

    def posted_price(self):
        limits = ["left", self.rng.choice(["supply", "supply / 2", "supply * 2 / 3"])]
        if self.has_budgets:
            limits.append(self.pick("budgets[i] / price", "budgets[i]"))
        prices = f"rng.choice([{self.money()}, {self.money()}])" if self.has_rng else self.money()
        return [
            f"price, left = {prices}, supply",
            f"for i in {self.pick('range(n)', 'sorted(range(n), key=lambda i: values[i])')}:",
            f"    if values[i] {self.pick(self.rng.choice(['>', '>=']), '!=', '<=')} price:",
            f"        x[i] = min({', '.join(limits)})",
            f"        p[i], left = price * x[i], left - {self.pick('x[i]', 'x[i] / 2')}",
        ]

    def ramp(self):
        return [
            f"top = {self.money()}",
            "for i in range(n):",
            f"    level = {self.pick('min(bids[i], top)', 'bids[i]', 'abs(top - bids[i])')}",
            "    x[i] = supply * level / top / n",
            f"    p[i] = x[i] * level / {self.pick(2, 1, 3)}",
        ]

    def proportional(self):
        total = self.rng.choice(["sum(bids)", f"sum(bids) + {self.money()}", "n * max(bids)"])
        price = self.rng.choice(["0", "min(bids)", "min(bids) / 2"])
        return [
            f"total = {self.pick(total, 'max(bids)', 'sum(bids) - min(bids)')}",
            f"if {self.pick('total > 0', 'True')}:",
            "    x = [supply * bid / total for bid in bids]",
            f"    p = [share * {price} for share in x]",
        ]

    def clearing_price(self):
        return [
            f"price = max(sum(budgets) / supply, {self.money()})",
            "for i in range(n):",
            f"    if values[i] >= {self.pick('price', 'price / 2')}:",
            f"        x[i], p[i] = budgets[i] / price, budgets[i] * {self.pick(1, 2)}",
        ]

    def quirk(self):
        """A fault that shows only on a tie or at one amount."""
        if not self.sometimes(0.25):
            return []
        triggers = [f"values[0] == {self.money()}", "n > 1 and values[0] == values[-1]"]
        triggers += ["values[-1] == budgets[-1]", "budgets[0] < budgets[-1]"] * self.has_budgets
        effects = ["x[0] = F(0)", "x[-1] += F(1, 4)", "x.reverse()", "p[0] /= 2", "p[-1] -= 1"]
        effects += ["p[0] /= values[0] - values[-1]"]
        return [f"if {self.rng.choice(triggers)}:", f"    {self.rng.choice(effects)}"]
