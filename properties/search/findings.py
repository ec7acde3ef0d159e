"""What one piece of work has found out about a property, in a form that can leave its process."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from bidproof.exact import Real, real
from bidproof.mechanisms.bids import IllDefined, Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.tracing.coins import FixedCoins, NotEnumerable, every_toss

from ..case import Case
from ..counterexample import Counterexample
from ..definitions.well_defined import well_defined
from ..judge import Breach, Judge
from ..trial import Trial
from .effort import SearchJudge
from .neighbourhood import misreports
from .simplify import complexity, simplify

PLAIN = 8  # For each bidder, a complexity that is not worth more work.


@dataclass
class Findings:
    cases: int = 0
    simplest: Counterexample | None = None
    worst: Counterexample | None = None
    crash: Counterexample | None = None  # Against `well-defined`, met on the way.
    suspect: Case | None = None  # Where a trace ended, which is worth a look for any property.
    worst_ratio: tuple[Real, Profile] | None = None
    classes: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    cut_short: bool = False  # By the time limit, so another run may see more.
    could_not_refute: str | None = None  # Why a breach would have gone unseen.
    sampled: bool = False  # Some expectations were only estimated.
    # For each round of plain draws, whether the user's property required nothing of any case.
    silences: set[bool] = field(default_factory=set)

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
        self.suspect = self.suspect or other.suspect
        self.classes |= other.classes
        self.silences |= other.silences
        self.sampled |= other.sampled
        self.cut_short |= other.cut_short
        self.could_not_refute = self.could_not_refute or other.could_not_refute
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
        if self.simplest and self.simplest.case.false_bids and not self.judge.is_late:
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
                "a breach that depends on how the coins of two runs are paired refutes nothing"
            )
        if judge.unconfirmed:
            findings.notes.append(
                "a breach on exact numbers, or in an order that Python may take, did not show "
                "on the untouched function"
            )
        if isinstance(judge, SearchJudge):
            findings.cut_short = judge.cut_short
        findings.could_not_refute = judge.could_not_refute
        if judge.sampled is not None:
            findings.notes.append(_sampling_note(judge.sampled))
            findings.sampled = True
        return findings


def _sampling_note(trial: Trial) -> str:
    """Of a truth and a lie, only one may have been sampled."""
    lottery = trial.lottery
    if lottery.sampled_because is None:
        return f"some expectations were sampled: {trial.lottery_of_lie.sampled_because}"
    market, bids = trial.market, trial.profile.bids
    low, high = lottery.interval(lambda o: sum(map(market.welfare, bids, o.allocation), real(0)))
    return (
        f"some expectations were sampled: {lottery.sampled_because}; "
        f"on the last such profile the {market.welfare_name} lies in [{low:.6g}, {high:.6g}] at 99%"
    )


class Postponed(BaseException):
    """A case was about to be looked into, and the caller would rather choose when."""


_is_postponing = ContextVar("is_postponing", default=False)


@contextmanager
def postponing() -> Iterator[None]:
    """Inside it, `confirm_crash` and `follow_up` raise Postponed in place of doing their work."""
    token = _is_postponing.set(True)
    try:
        yield
    finally:
        _is_postponing.reset(token)


def stop_if_postponing() -> None:
    if _is_postponing.get():
        raise Postponed


def confirm_crash(mechanism: Mechanism, case: Case) -> Counterexample | None:
    stop_if_postponing()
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
