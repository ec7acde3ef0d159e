"""Whether a mechanism is a ranked rule, by declaration or by its code."""

from __future__ import annotations

import types

from bidproof.mechanisms.mechanism import Mechanism

from .relations import NUMBER, SAME, VALUE, Crowd, Relation, Row, Unrelated, follows_the_bidders
from .scope import Reading, Scope
from .statements import result_of

MOST_READINGS = 500
_INPUTS: dict[str, Relation] = {"values": Crowd(VALUE), "budgets": Crowd(NUMBER), "rng": SAME}


def sorts_for_itself(mechanism: Mechanism) -> bool:
    """True only if its outcome on any profile is that on the sorted one, handed back by rank."""
    if type(mechanism.function) is not types.FunctionType:
        return False
    if not {*mechanism.signature.inputs, *mechanism.domain.parts} <= _INPUTS.keys():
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


def _is_ranked(mechanism: Mechanism, reading: Reading) -> bool:
    arguments = {name: reading.constant(value) for name, value in mechanism.parameters.items()}
    arguments |= {name: _INPUTS[name] for name in mechanism.signature.inputs}
    reading.meets_unknown_objects |= "rng" in arguments
    result = result_of(mechanism.function, arguments, Scope(reading, mechanism.function, {}))
    if reading.meets_unknown_objects and reading.needs_plain_data:
        return False
    columns = result.parts if isinstance(result, Row) and len(result.parts) == 2 else [result]
    return all(map(follows_the_bidders, columns))
