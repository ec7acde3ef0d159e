"""Whether a mechanism is a ranked rule, by declaration or by its code."""

from __future__ import annotations

import types

from bidproof.mechanisms.mechanism import Mechanism

from .relations import NUMBER, SAME, VALUE, Crowd, Relation, Row, Unrelated, follows_the_bidders
from .scope import Reading, Scope
from .statements import result_of

MOST_READINGS = 500


def sorts_for_itself(mechanism: Mechanism) -> bool:
    """It orders the bidders, and its outcome is that of the sorted profile, handed back by rank."""
    if type(mechanism.function) is not types.FunctionType or "ranked" not in mechanism.market.takes:
        return False
    if not {*mechanism.signature.inputs} <= _inputs_of(mechanism).keys():
        return False
    script: list[bool] = []
    for _ in range(MOST_READINGS):
        reading = Reading(result_of, script)
        try:
            if _is_ranked(mechanism, reading):
                return True
        except (Unrelated, RecursionError):
            pass
        # The next attempt changes the last guess that this one got to, and has not changed yet.
        del script[len(reading.guesses) :]
        while script and not script[-1]:
            script.pop()
        if not script:
            break
        script[-1] = False
    return False


def _inputs_of(mechanism: Mechanism) -> dict[str, Relation]:
    inputs: dict[str, Relation] = {part.name: Crowd(NUMBER) for part in mechanism.domain.buyer}
    inputs |= {part.name: NUMBER for part in mechanism.domain.public}
    return inputs | {"values": Crowd(VALUE), "rng": SAME}


def _is_ranked(mechanism: Mechanism, reading: Reading) -> bool:
    arguments = {name: reading.constant(value) for name, value in mechanism.parameters.items()}
    arguments |= {name: _inputs_of(mechanism)[name] for name in mechanism.signature.inputs}
    reading.meets_unknown_objects |= "rng" in arguments
    result = result_of(mechanism.function, arguments, Scope(reading, mechanism.function, {}))
    if reading.meets_unknown_objects and reading.needs_plain_data:
        return False
    columns = result.parts if isinstance(result, Row) and len(result.parts) == 2 else [result]
    return reading.orders_bidders and all(map(follows_the_bidders, columns))
