from collections.abc import Iterator

from bidproof.exact import brief, real
from bidproof.mechanisms.model import IllDefined
from bidproof.mechanisms.runner import SEED_ZERO

from ..definition import Requirement, at_most, broken, built_in
from ..trial import Trial

# A difference above this part of the supply, or of its worth at the top value, is a jump.
JUMP = real(1) / 10**6


@built_in("float-stable", on_floats=True)
def float_stable(trial: Trial) -> Iterator[Requirement]:
    """On real floats the outcome stays next to the exact one."""
    numbers = trial.values + (trial.budgets or [])
    if any(real(x.approximate()) != x for x in numbers):
        return  # No float stands for this profile.
    exact = trial.outcome
    try:
        rounded = trial.mechanism.allocate(
            trial.profile, trial.case.coins or SEED_ZERO, floats=True
        )
    except IllDefined as error:
        yield broken(f"On floats the function {error}")
        return
    columns = [("gets", exact.allocation, rounded.allocation, trial.supply)]
    if rounded.payments and exact.payments:
        columns.append(("pays", exact.payments, rounded.payments, max(numbers) * trial.supply))
    for verb, wanted, found, scale in columns:
        for i, (a, b) in enumerate(zip(wanted, found, strict=True), 1):
            complaint = f"On floats, bidder {i} {verb} {b.approximate()!r} in place of {brief(a)}."
            yield at_most(abs(a - b), JUMP * max(scale, abs(a)), complaint)
