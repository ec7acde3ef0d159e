from collections.abc import Iterator

from ..definition import Lemma, built_in
from ..requirement import Requirement
from ..trial import Trial
from .monotone import monotone
from .myerson_premises import is_myerson, shares_bounded, shares_not_negative

_LEMMAS = tuple(
    Lemma("bounded-share", "a bounded share has a finite integral", premises, is_myerson)
    for premises in ((shares_bounded,), (shares_not_negative, monotone))
)


@built_in("well-defined", lemmas=_LEMMAS)
def well_defined(trial: Trial) -> Iterator[Requirement]:
    """The function ends without an exception and returns finite numbers of the right shape."""
    list(trial.outcome.payments or ())  # Looking is the test: a fault raises IllDefined.
    yield from ()
