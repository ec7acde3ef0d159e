from collections.abc import Iterator

from ..definition import built_in
from ..requirement import Requirement, at_most
from ..trial import Trial


@built_in("monotone", misreport="raise", transitive=True)
def monotone(trial: Trial) -> Iterator[Requirement]:
    """Raising one's value never lowers one's share."""
    yield at_most(trial.truth.share, trial.lie.share, "loses {excess} of the good")
