from collections.abc import Iterator

from ..definition import built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in("feasible")
def feasible(trial: Trial) -> Iterator[Requirement]:
    """Shares are at least 0, and within the supply and the market's other limits."""
    for low, high, complaint in trial.market.limits(trial.profile, trial.allocation):
        yield at_most(low, high, complaint)
