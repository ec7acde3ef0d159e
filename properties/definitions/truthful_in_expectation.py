from typing import Any

from ..definition import Lemma, Need, built_in
from ..trial import Trial
from .truthful import truthful

UNIVERSAL = Lemma(
    "universal",
    "what gains on no fall of the coins gains nothing on average",
    (truthful,),
    lambda mechanism: True,
)


@built_in(
    "truthful-in-expectation",
    needs=[Need.PAYMENTS, Need.RANDOMNESS],
    misreport="any",
    in_expectation=True,
    lemmas=(UNIVERSAL,),
)
def truthful_in_expectation(trial: Trial) -> Any:
    """No misreport gains on average over the coins."""
    return truthful.definition(trial)
