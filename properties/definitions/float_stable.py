from collections.abc import Iterator

from bidproof.exact import brief, real
from bidproof.mechanisms.model import IllDefined
from bidproof.mechanisms.plain_numbers import gaps
from bidproof.mechanisms.runner import SEED_ZERO

from ..definition import Requirement, at_most, broken, built_in
from ..trial import Trial


@built_in("float-stable", on_floats=True)
def float_stable(trial: Trial) -> Iterator[Requirement]:
    """On real floats the outcome stays next to the exact one."""
    if any(real(x.approximate()) != x for x in trial.values + (trial.budgets or [])):
        return  # No float stands for this profile.
    mechanism, exact = trial.mechanism, trial.outcome
    try:
        plain = mechanism.on_floats.allocate(trial.profile, trial.case.coins or SEED_ZERO)
    except IllDefined as error:
        yield broken(f"On floats the function {error}")
        return
    for i, verb, a, b, allowed in gaps(mechanism, trial.profile, exact, plain):
        complaint = f"On floats, bidder {i + 1} {verb} {b.approximate()!r} in place of {brief(a)}."
        yield at_most(abs(a - b), allowed, complaint)
