"""Adaptive clinching of a divisible good, after Goel, Mirrokni and Paes Leme.

The price rises, and a bidder clinches whatever the others can no longer afford. All who clinch
have the same budget left, the *level*: the active bidders' budgets less the cost of the supply.
Logarithms are known only as intervals, which cannot show two numbers equal, so who is clinching
is kept in a list and never found out by comparing.
"""

from dataclasses import dataclass

from bidproof.exact import Real, exp, log, real

from ..settings import mechanism
from .single_item import Sale


@dataclass
class Clock:
    budgets: list[Real]
    waiting: list[int]  # Active and not yet clinching, the largest budget first.
    clinching: list[int]
    level: Real
    x: list[Real]
    paid: list[Real]
    price: Real = real(0)
    supply: Real = real(1)

    def level_at(self, price: Real) -> Real:
        """If the price rose that far and nobody joined or left."""
        k, p = len(self.clinching), self.price
        if k == 0:
            return self.level - (price - p) * self.supply
        if k == 1:
            return self.level - p * self.supply * log(price / p)
        return self.level - p * self.supply * real(1 - (p / price) ** (k - 1)) / (k - 1)

    def price_at(self, level: Real) -> Real:
        """The inverse of `level_at`."""
        k, p, gap = len(self.clinching), self.price, self.level - level
        if k == 0:
            return p + gap / self.supply
        if k == 1:
            return p * exp(gap / (p * self.supply))
        return real(p / (1 - (k - 1) * gap / (p * self.supply)) ** (real(1) / (k - 1)))

    def move(self, price: Real, level: Real) -> None:
        if k := len(self.clinching):
            left = self.supply * (self.price / price) ** k
            for i in self.clinching:
                self.x[i] += (self.supply - left) / k
                self.paid[i] = self.budgets[i] - level
            self.supply = left
        self.price, self.level = price, level

    def rise_to(self, price: Real) -> None:
        while self.waiting and self.level_at(price) < (budget := self.budgets[self.waiting[0]]):
            self.move(self.price_at(budget), budget)
            while self.waiting and self.budgets[self.waiting[0]] == budget:
                self.clinching.append(self.waiting.pop(0))
        self.move(price, self.level_at(price))

    def leave(self, bidder: int) -> None:
        """The level falls by the leaver's budget, and the rest spend down to it at once."""
        if bidder in self.clinching:
            self.clinching.remove(bidder)
            level = real(0)
        else:
            self.waiting.remove(bidder)
            level = self.level - self.budgets[bidder]
        held = dict.fromkeys(self.clinching, self.level)
        while self.waiting and self.budgets[self.waiting[0]] > level:
            self.clinching.append(self.waiting.pop(0))
        for i in self.clinching:
            share = (held.get(i, self.budgets[i]) - level) / self.price
            self.x[i] += share
            self.paid[i] = self.budgets[i] - level
            self.supply -= share
        self.level = level


@mechanism(name="clinching", ratio=2)
def clinching(values: list[Real], budgets: list[Real]) -> Sale:
    """The adaptive clinching auction for public budgets, within 2 of the optimum."""
    values, budgets = [real(v) for v in values], [real(b) for b in budgets]
    x, paid = [real(0)] * len(values), [real(0)] * len(values)
    active = [i for i in range(len(values)) if values[i] > 0 and budgets[i] > 0]
    if len(active) == 1:
        x[active[0]] = real(1)
        return x, paid
    by_budget = sorted(active, key=lambda i: budgets[i], reverse=True)
    clock = Clock(budgets, by_budget, [], sum((budgets[i] for i in active), real(0)), x, paid)
    # Of tied bidders the later one leaves first. The last bidder of all never has to.
    for i in sorted(active, key=lambda i: (values[i], -i))[:-1]:
        if values[i] > clock.price:
            clock.rise_to(values[i])
        clock.leave(i)
        if not clock.level:  # Everybody still in has spent their budget, and the good is gone.
            break
    return x, paid
