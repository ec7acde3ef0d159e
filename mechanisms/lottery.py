"""All the outcomes of a randomised mechanism with their probabilities, or a sample of them."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bidproof.exact import Real, real
from bidproof.tracing.coins import Coins, FixedCoins, NotEnumerable, every_toss

from .bids import Outcome, Profile
from .certainty import certain_outcome
from .mechanism import Mechanism

SAMPLES = 1_000
CONFIDENCE = 0.99


@dataclass(frozen=True)
class Lottery:
    branches: Sequence[tuple[Real, Outcome]]
    sampled_because: str | None = None  # None if every outcome is here, with its exact probability.

    def expect(self, quantity: Callable[[Outcome], Real]) -> Real:
        return sum((chance * quantity(outcome) for chance, outcome in self.branches), real(0))

    def interval(self, quantity: Callable[[Outcome], Real]) -> tuple[float, float]:
        """A confidence interval for a sample's mean, by the normal approximation."""
        seen = [quantity(outcome).approximate() for _, outcome in self.branches]
        z = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
        margin = z * statistics.stdev(seen) / len(seen) ** 0.5
        return statistics.fmean(seen) - margin, statistics.fmean(seen) + margin


def lottery_of(
    mechanism: Mechanism,
    profile: Profile,
    *,
    payers: Sequence[int] = (),
    samples: int = SAMPLES,
    seed: int = 0,
) -> Lottery:
    """`payers` are those whose payments will be read: deriving one can split the coins further."""
    if not mechanism.is_randomised:
        return Lottery([(real(1), mechanism.run(profile))])

    def run(coins: Coins) -> Outcome:
        outcome = mechanism.run(profile, coins)
        for bidder in payers if outcome.payments is not None else ():
            outcome.payments[bidder]  # type: ignore[index]
        return outcome

    try:
        tossed = every_toss(run, symbolic_odds=not (mechanism.myerson and payers))
        return Lottery([(coins.probability, outcome) for coins, outcome in tossed])
    except NotEnumerable as reason:
        if (outcome := certain_outcome(mechanism, profile)) is not None:
            return Lottery([(real(1), outcome)])
        tosses = (FixedCoins(seed=seed * samples + k) for k in range(samples))
        return Lottery([(real(1) / samples, run(coins)) for coins in tosses], str(reason))
