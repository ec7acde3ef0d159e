from collections.abc import Iterator

from bidproof.exact import brief, real
from bidproof.mechanisms.bids import IllDefined, amounts
from bidproof.mechanisms.mechanism import SEED_ZERO
from bidproof.tracing.run import Unspecified

from ..definition import built_in
from ..requirement import Requirement, at_most, broken
from ..trial import Trial

# A difference above this part of the supply, or of its worth at the top bid, is no mere rounding.
JUMP = real(1) / 10**6


@built_in("float-stable", on_floats=True)
def float_stable(trial: Trial) -> Iterator[Requirement]:
    """On real floats the outcome stays next to the exact one."""
    if any(real(x.approximate()) != x for x in trial.profile.numbers):
        return  # No float stands for this profile.
    mechanism, exact = trial.mechanism, trial.outcome
    if exact.record.unspecified - {Unspecified.KIND} or exact.record.int_bids:
        return  # The two runs might differ for other reasons than rounding.
    try:
        plain = mechanism.on_floats.allocate(trial.profile, trial.case.coins or SEED_ZERO)
    except IllDefined as error:
        yield broken(f"On floats the function {error}")
        return
    supply = max([trial.supply, *(trial.quantities or ()), *(trial.capacities or ())])
    columns = [("gets", exact.allocation, plain.allocation, supply)]
    if exact.payments and plain.payments:
        top = max(map(abs, trial.profile.numbers))
        columns.append(("pays", exact.payments, plain.payments, top * supply))
    for verb, wanted, found, scale in columns:
        for i, (ours, theirs) in enumerate(zip(wanted, found, strict=True)):
            for a, b in zip(amounts([ours]), amounts([theirs]), strict=True):
                outcome = f"{trial.profile.name_of(i)} {verb} {b.approximate()!r}"
                complaint = f"On floats, {outcome} in place of {brief(a)}."
                yield at_most(abs(a - b), JUMP * max(scale, abs(a)), complaint)
