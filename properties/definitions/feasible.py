from collections.abc import Iterator

from ..definition import built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in("feasible")
def feasible(trial: Trial) -> Iterator[Requirement]:
    """Shares are at least 0 and sum to at most the supply."""
    for i, share in enumerate(trial.allocation, 1):
        yield at_most(0, share, f"Bidder {i} gets the negative share {{high}}.")
    yield at_most(
        sum(trial.allocation), trial.supply, "The shares sum to {low}, but the supply is {high}."
    )
