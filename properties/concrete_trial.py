"""A trial that calls the function, and knows how much rounding its numbers may carry."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from bidproof.exact import BidproofError, Real, real
from bidproof.mechanisms.bids import Bid, IllDefined, Outcome, Profile
from bidproof.mechanisms.lottery import Lottery, lottery_of
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.tracing.coins import Coins
from bidproof.tracing.run import Record

from .case import Case, numbers_of
from .definition import Need, Property
from .trial import Trial

# In code that works in floats, a breach below this part of the case's scale is rounding noise.
NOISE, COARSE_NOISE = real(1) / 10**9, real(1) / 10**3
# The same for exact code that is handed a constant worked out in floats.
LAST_BITS = real(1) / 2**50
SAMPLES = 100


class Crash(BidproofError):
    """The mechanism is ill-defined on `case`, which has no misreport."""

    def __init__(self, case: Case, what: str) -> None:
        super().__init__(what)
        self.case = case


class Runs:
    """Remembers the last runs, since the truthful one is the same for every misreport."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism = mechanism
        self.lottery = lru_cache(maxsize=2)(self._lottery)

    def _lottery(self, same: _Same, coins: Coins | None, payers: tuple[int, ...]) -> Lottery:
        if coins is None:
            return lottery_of(self.mechanism, same.profile, payers=payers, samples=SAMPLES)
        return Lottery([(real(1), self.mechanism.run(same.profile, coins))])


class ConcreteTrial(Trial):
    def __init__(
        self, runs: Runs, prop: Property, case: Case, most_noise: Real | None = None
    ) -> None:
        super().__init__(runs.mechanism, case)
        self._runs, self._prop = runs, prop
        self.outcomes: list[Outcome] = []
        self.records: list[Record] = []  # Of every run, those that failed too.
        self.sampled = False
        self._most_noise = most_noise

    def on(self, case: Case) -> ConcreteTrial:
        return ConcreteTrial(self._runs, self._prop, case)

    def _run(self, lying: bool) -> Lottery:
        case = self.case
        profile = case.reported if lying else self.profile
        averages = case.coins is None and self.mechanism.is_randomised
        pays = averages and Need.PAYMENTS in self._prop.needs and case.bidder is not None
        payers: tuple[int, ...] = (self.bidder,) if pays else ()
        if averages and case.second is not None:
            payers = tuple(range(len(profile)))
        try:
            lottery = self._runs.lottery(_Same(profile), case.coins, payers)
        except IllDefined as error:
            self.records.append(error.record)
            raise Crash(Case(profile, coins=case.coins), str(error)) from None
        self.outcomes += [outcome for _, outcome in lottery.branches]
        self.records += [outcome.record for _, outcome in lottery.branches]
        self.sampled |= lottery.sampled_because is not None
        return lottery

    @property
    def rounded(self) -> bool:
        return any(outcome.rounded for outcome in self.outcomes)

    @property
    def noise(self) -> Real:
        if self._prop.on_floats or not (self.rounded or self.noisy_float):
            return real(0)
        noise = self.precision * max(self.supply, *map(abs, numbers_of(self.case)))
        # A payment may be a price times a quantity or a weight.
        factors = [x for bid in self.case.reported.bids for _, x in bid.extras]
        factors += [x for _, x in self.profile.public]
        noise *= max([real(1), *map(abs, factors)])
        return noise if self._most_noise is None else min(noise, self._most_noise)

    def noise_beside(self, number: Real) -> Real:
        if not self.noise or self._most_noise is not None:
            return self.noise
        return max(self.noise, self.precision * abs(number))

    @property
    def precision(self) -> Real:
        if not self.rounded:
            return LAST_BITS
        is_coarse = {"float32", "float16"} & self.mechanism.program.world.names
        return COARSE_NOISE if is_coarse else NOISE

    @property
    def noisy_float(self) -> float | None:
        return next(filter(None, (outcome.noisy_float for outcome in self.outcomes)), None)

    def can_bear(self, bid: Bid, share: Any, payment: Real) -> bool:
        noise = self.noise
        return super().can_bear(bid, share - noise if bid.sells else share, payment - noise)


class _Same:
    """Keys a cache by identity, since a profile may hold numbers that cannot be hashed."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile

    def __hash__(self) -> int:
        return id(self.profile)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.profile is self.profile
