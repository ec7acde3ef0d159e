"""Auction 2 of Lu and Xiao with other parameters. docs/audit.md derives the guarantee."""

from bidproof.exact import Real, real
from bidproof.tracing.rng import Rng

from ..settings import mechanism
from ..valuations import Valuation
from . import random_sampling_fast as fast
from .random_sampling import PRIVATE, random_sampling
from .single_item import Sale

BETA, GAMMA, MU = real(499) / 1000, real(1001) / 1000, real(137) / 200


@mechanism(
    name="random-sampling-tuned", ratio=real(33) / 2, vectorized=fast.random_sampling, **PRIVATE
)
def random_sampling_tuned(
    valuations: list[Valuation],
    budgets: list[Real],
    rng: Rng,
    beta: Real = BETA,
    gamma: Real = GAMMA,
    mu: Real = MU,
    optimum: str = "exact",
) -> Sale:
    """random-sampling with parameters that bring it within 16.5 of the optimum."""
    return random_sampling(valuations, budgets, rng, beta, gamma, mu, optimum)
