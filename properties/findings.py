"""What one piece of work has found out about a property, in a form that can leave its process."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from bidproof.exact import Real, real
from bidproof.mechanisms.coins import FixedCoins, NotEnumerable, every_toss
from bidproof.mechanisms.model import IllDefined, Profile
from bidproof.mechanisms.runner import Mechanism

from .case import Case
from .counterexample import Counterexample
from .definitions.well_defined import well_defined
from .examine import misreports
from .judge import Breach, Judge
from .simplify import complexity, simplify

PLAIN = 8  # For each bidder, a complexity that is not worth more work.


@dataclass
class Findings:
    cases: int = 0
    simplest: Counterexample | None = None
    worst: Counterexample | None = None
    crash: Counterexample | None = None  # Against `well-defined`, met on the way.
    worst_ratio: tuple[Real, Profile] | None = None
    classes: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def absorb(self, other: Findings) -> None:
        self.cases += other.cases
        found = [c for c in (self.simplest, other.simplest, self.worst, other.worst) if c]
        if found:
            self.simplest = min(found, key=lambda c: complexity(c.case))
            self.worst = max(
                found, key=lambda c: float("inf") if c.size is None else c.size.approximate()
            )
        ratios = filter(None, (self.worst_ratio, other.worst_ratio))
        self.worst_ratio = max(ratios, key=lambda seen: seen[0].approximate(), default=None)
        self.crash = self.crash or other.crash
        self.classes |= other.classes
        topics = {note[:24] for note in self.notes}
        self.notes += [note for note in other.notes if note[:24] not in topics]


class Collector:
    """Keeps the simplest and the worst of the breaches that a judge finds."""

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.simplest: Breach | None = None
        self.worst: Breach | None = None

    def add(self, breaches: Iterable[Breach | None]) -> None:
        for breach in filter(None, breaches):
            if self.simplest is None or complexity(breach.case) < complexity(self.simplest.case):
                self.simplest = breach
            if self.worst is None or breach.outweighs(self.worst):
                self.worst = breach

    def simplify(self) -> None:
        if self.simplest is not None:
            self.add([simplify(self.judge, self.simplest)])
        if self.simplest and self.simplest.case.report and not self.judge.is_late:
            # A lie that barely gains leaves no room to round anything. The best one often does.
            before = self.simplest
            lies = [*filter(None, map(self.judge.breach, misreports(self.judge, before.case)))]
            self.add(lies)
            best = functools.reduce(lambda a, b: b if b.outweighs(a) else a, lies, before)
            if best is not before and complexity(before.case) > PLAIN * len(before.case.profile):
                self.add([simplify(self.judge, best)])

    def findings(self) -> Findings:
        judge = self.judge
        findings = Findings(judge.cases)
        if self.simplest and self.worst:
            findings.simplest, findings.worst = map(Counterexample.of, (self.simplest, self.worst))
        if judge.crash is not None:
            findings.crash = confirm_crash(judge.mechanism, judge.crash.case)
        if judge.closest is not None:
            size, case = judge.closest
            findings.worst_ratio = size * real(judge.mechanism.settings.ratio), case.profile
        if judge.noisy_float is not None:
            findings.notes.append(
                f"a float worked out in the code, such as {judge.noisy_float!r}, causes breaches "
                "no larger than its own rounding; write it with Fraction or bidproof.sqrt"
            )
        if judge.unpaired:
            findings.notes.append(
                "a report changes which coins are drawn, and a breach that depends on "
                "how they are paired refutes nothing"
            )
        if judge.sampled is not None:
            trial = judge.sampled
            low, high = trial.lottery.interval(lambda o: trial.profile.liquid_welfare(o.allocation))
            findings.notes.append(
                f"expectations were sampled, so nothing is exact: {trial.lottery.sampled_because}; "
                f"on the last profile the liquid welfare lies in [{low:.6g}, {high:.6g}] at 99%"
            )
        return findings


def confirm_crash(mechanism: Mechanism, case: Case) -> Counterexample | None:
    judge = Judge(mechanism, well_defined)
    if mechanism.is_randomised and case.coins is None:
        case = replace(case, coins=_crashing_coins(mechanism, case.profile))
    breach = judge.breach(case)
    return None if breach is None else Counterexample.of(simplify(judge, breach))


def _crashing_coins(mechanism: Mechanism, profile: Profile) -> FixedCoins:
    def crashes(coins: object) -> bool:
        try:
            mechanism.allocate(profile, coins)  # type: ignore[arg-type]
        except IllDefined:
            return True
        return False

    try:
        return next((coins.fixed() for coins, bad in every_toss(crashes) if bad), FixedCoins())
    except NotEnumerable:
        return next(filter(crashes, (FixedCoins(seed=k) for k in range(100))), FixedCoins())
