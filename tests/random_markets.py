"""Writes small random mechanisms for every market, as source text that also runs on Fractions."""

import random
from dataclasses import dataclass
from fractions import Fraction as F
from textwrap import dedent, indent

MARKETS = ("one good", "slots", "goods", "procurement", "two-sided")
WITH_A_SECOND_BID = ("collusion-proof", "false-name-proof", "shill-proof")


@dataclass(frozen=True)
class Generated:
    market: str
    source: str
    inputs: list
    sides: list  # For each bid, whether it is a seller's.
    settings: dict

    @property
    def has_supply(self):
        return "supply" in self.inputs or "supply" in self.settings

    @property
    def properties(self):
        applies = {
            "budget-feasible": "budgets" in self.inputs or "purse" in self.inputs,
            "budget-balanced": self.market == "two-sided",
            "truthful-in-expectation": "rng" in self.inputs,
            "ratio": "ratio" in self.settings,
        }
        always = "well-defined", "feasible", "monotone", "truthful", "individually-rational"
        return [*always, "no-subsidy", *filter(applies.get, applies), *WITH_A_SECOND_BID]


def generate(seed):
    return _Writer(random.Random(seed), MARKETS[seed % len(MARKETS)]).mechanism()


class _Writer:
    def __init__(self, rng, market):
        self.rng, self.market = rng, market
        self.inputs, self.settings, self.sides = [], {}, [False, False]

    def sometimes(self, chance):
        return self.rng.random() < chance

    def pick(self, sound, *faulty):
        return self.rng.choice(faulty) if self.sometimes(0.2) else sound

    def number(self, name):
        """A parameter that is either ranged over or set."""
        self.inputs.append(name)
        fixed = self.rng.choice([F(1), F(2), F(3)])
        if self.sometimes(0.5):
            self.settings.setdefault("for_all", []).append(name)
        elif name == "supply":
            self.settings["supply"] = fixed
        else:
            self.settings.setdefault("parameters", {})[name] = fixed
        return name

    def amounts(self, name, count):
        """An expression for the most that each bidder of one side can take or deliver."""
        if self.sometimes(0.4):
            if name == "quantities":
                self.settings["unit_demand"] = True
            return f"[F(1)] * {count}"
        self.inputs.append(name)
        if self.sometimes(0.5):
            self.settings["quantities"] = "private"
        return name

    def mechanism(self):
        body = dedent(getattr(self, self.market.replace(" ", "_").replace("-", "_"))()).strip()
        if self.market != "goods" and self.sometimes(0.2):
            self.settings["min_value"] = -2
        if self.market != "procurement" or "purse" in self.inputs:
            self.settings["ratio"] = self.rng.choice([1, 1, 2])
        lines = [body, *self.quirk(), "return x, p"]
        header = f"from fractions import Fraction as F\n\ndef auction({', '.join(self.inputs)}):\n"
        source = header + indent("\n".join(lines), "    ") + "\n"
        return Generated(self.market, source, self.inputs, self.sides, self.settings)

    def quirk(self):
        if self.sometimes(0.2):
            self.inputs.append("rng")
            nothing = "[[0] * len(row) for row in x]" if self.market == "goods" else "[0] * len(x)"
            tails = self.pick(f"x, p = {nothing}, [0] * len(p)", "p = [2 * paid for paid in p]")
            return ["if rng.random() < F(1, 2):", f"    {tails}"]
        return [self.pick("", "p[0] += F(1, 2)", "p[-1] -= F(1, 2)", "p[0] += 0 / (p[-1] - 1)")]

    def one_good(self):
        self.inputs.append("values")
        wanted, supply = self.amounts("quantities", "n"), self.number("supply")
        reserve = self.number("reserve") if self.sometimes(0.5) else "0"
        score = "values[i]"
        if self.sometimes(0.25):
            self.inputs.append("weights")
            self.settings["for_each"] = "weights=1..3"
            score = "values[i] * weights[i]"
        if self.sometimes(0.2):
            self.inputs.append("budgets")
        share = self.pick("min(wanted[i], left)", "left", "wanted[i]", "min(wanted[i], left / 2)")
        rejected = "sum(values[j] * min(x[i], wanted[j] - x[j]) for j in order[k + 1 : k + 2])"
        return f"""
            n = len(values)
            wanted, x, p = {wanted}, [F(0)] * n, [F(0)] * n
            order = [i for i in range(n) if values[i] {self.pick(">=", ">")} {reserve}]
            order = sorted(order, key=lambda i: {self.pick("-", "")}{score})
            for i in order:
                left = {supply} - sum(x)
                x[i] = {share}
            for k, i in enumerate(order):
                p[i] = {self.rng.choice([rejected, f"{reserve} * x[i]", "values[i] * x[i]"])}
        """

    def slots(self):
        self.inputs += ["values", "slots"]
        self.settings["slots"] = self.rng.choice([[2], [3, 1], [2, 2], [5, 3, 1]])
        self.sides = [False] * self.rng.choice([2, 2, 2, 3])
        share = self.pick("clicks[k]", "clicks[k] / 2", "sum(clicks) / n")
        if self.sometimes(0.3):  # The second keeps to the total, but not to the best slot.
            share = self.rng.choice(["clicks[0]", "sum(clicks[:2]) if k == 0 else F(0)"])
        if self.sometimes(0.3):
            self.inputs.append("quantities")
            share = self.pick(f"min({share}, quantities[i])", share)
        elif self.sometimes(0.2):
            self.inputs.append("budgets")
        vcg = "sum((clicks[j - 1] - clicks[j]) * values[order[j]] for j in range(k + 1, n))"
        gsp = "x[i] * sum(values[j] for j in order[k + 1 : k + 2])"
        return f"""
            n = len(values)
            clicks, x, p = [F(1) * c for c in slots] + [F(0)] * n, [F(0)] * n, [F(0)] * n
            order = sorted(range(n), key=lambda i: {self.pick("-", "")}values[i])
            for k, i in enumerate(order):
                x[i] = {share}
                p[i] = {self.rng.choice([vcg, vcg, gsp, "0"])}
        """

    def goods(self):
        self.inputs.append("values")
        self.settings |= {"goods": 2, "unit_demand": self.sometimes(0.5)}
        if self.sometimes(0.5):
            return f"""
                n = len(values)
                x, p, free = [[0, 0] for _ in values], [F(0)] * n, [0, 1]
                for i in range(min(n, 2)):
                    j = {self.pick("max", "min")}(free, key=lambda j: values[i][j])
                    if values[i][j] >= {(price := self.rng.choice([0, 1]))}:
                        x[i][j], p[i] = 1, F({price})
                        {self.pick("free.remove(j)", "pass")}
            """
        return f"""
            n = len(values)
            x, p = [[0, 0] for _ in values], [F(0)] * n
            for j in range(2):
                order = sorted(range(n), key=lambda i: -values[i][{self.pick("j", "0", "1 - j")}])
                x[order[0]][j] = {self.pick("1", "F(1, 2)", "2")}
                p[order[0]] += x[order[0]][j] * values[order[{self.pick(1, 0)}]][j]
        """

    def procurement(self):
        self.inputs.append("costs")
        self.sides = [True, True]
        able = self.amounts("capacities", "n")
        has_purse = self.sometimes(0.6)
        supply = self.number("supply") if not has_purse or self.sometimes(0.3) else None
        ceiling = f"{self.number('purse')} / {self.pick('2', '1')}" if has_purse else "F(2)"
        share = "able[i]" if supply is None else "min(able[i], supply - sum(x))"
        share = f"min(1, {share})" if has_purse and self.sometimes(0.7) else share
        rival = "min([ceiling] + [costs[j] for j in order[k + 1 :]])"
        return f"""
            n, ceiling = len(costs), {ceiling}
            able, x, p = {able}, [F(0)] * n, [F(0)] * n
            order = sorted(range(n), key=lambda i: {self.pick("", "-")}costs[i])
            for k, i in enumerate(order[: {self.rng.choice([1, 2])}]):
                if costs[i] {self.pick("<=", "<", ">=")} ceiling:
                    x[i] = {self.pick(share, "F(1)", "able[i]")}
                    p[i] = x[i] * {self.rng.choice([rival, "ceiling", "costs[i]"])}
        """

    def two_sided(self):
        self.inputs += ["values", "costs"]
        buyers, sellers = self.rng.choice([(1, 1), (1, 1), (2, 1), (1, 2)])
        self.sides = [False] * buyers + [True] * sellers
        self.settings["sellers"] = sellers
        wanted, able = self.amounts("quantities", "n"), self.amounts("capacities", "len(costs)")
        limits = ["wanted[i]", "able[j]"]
        limits += [self.number("supply")] if self.sometimes(0.2) else []
        middle = "(values[i] + costs[j]) / 2"
        paid, received = self.rng.choice(
            [("F(1)", "F(1)"), ("F(2)", "F(1)"), ("costs[j]", "values[i]"), (middle, middle)]
        )
        return f"""
            n = len(values)
            wanted, able = {wanted}, {able}
            x, p = [F(0)] * (n + len(costs)), [F(0)] * (n + len(costs))
            i = {self.rng.choice(["0", "values.index(max(values))"])}
            j = {self.rng.choice(["0", "costs.index(min(costs))"])}
            if values[i] >= {paid} and costs[j] {self.pick("<=", ">=")} {received}:
                x[i] = {self.pick(f"min({', '.join(limits)})", *limits)}
                x[n + j] = {self.pick("x[i]", "x[i] / 2", "able[j]")}
                p[i], p[n + j] = x[i] * {paid}, x[n + j] * {received}
        """
