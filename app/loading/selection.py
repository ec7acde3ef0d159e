"""Decides which properties to check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bidproof.exact import InputError
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import declared, one_of
from bidproof.properties.definition import Need, Property, with_premises
from bidproof.properties.definitions import built_in_properties

from .targets import find_in

_MISSING = {
    Need.PAYMENTS: "returns no payments; return (allocation, payments), or pass --payments myerson",
    Need.BUYERS: (
        "has no buyers among its bidders; hold its payments to a purse with budget-feasible"
    ),
    Need.RATIO: "claims no ratio; pass --ratio R, or declare @bidproof.mechanism(ratio=R)",
}
# Users had properties of these names before bidproof did, and theirs come first.
_NOT_RESERVED = {"budget-balanced", "collusion-proof", "false-name-proof", "shill-proof"}


def property_named(given: Any, mechanism: Mechanism | None = None) -> Property:
    """A property, a built-in's name, one that the mechanism declares, or `file.py:name`."""
    known = built_in_properties()
    if isinstance(given, str) and ":" in given:
        source, _, name = given.rpartition(":")
        given = find_in(source, name, "property")
    if isinstance(given, Property):
        reserved = {prop.name for prop in with_premises(known.values())} - _NOT_RESERVED
        if given.is_users and given.name in reserved:
            raise InputError(f"{given.name} is a built-in property; give yours another name")
        return given
    if not isinstance(given, str):
        raise InputError(f"{given!r} is no property; define one with @bidproof.define_property")
    listed = declared(mechanism.function).properties if mechanism else None
    own = {prop.name: prop for prop in listed or () if isinstance(prop, Property)}
    name = one_of(given, known | own, "property")
    if name in own and (name not in known or name in _NOT_RESERVED):
        return own[name]
    return known[name]


def named_properties(mechanism: Mechanism) -> list[Property] | None:
    """Those that the user asked for, or None to take all that apply."""
    expected_refuted(mechanism)
    asked = mechanism.settings.properties
    if asked is None:
        return None
    named = list(dict.fromkeys(property_named(given, mechanism) for given in asked))
    if len({prop.name for prop in named}) < len(named) or not named:
        raise InputError(f"{mechanism.name} needs at least one property, each with its own name")
    return named


def expected_refuted(mechanism: Mechanism) -> set[str]:
    return {property_named(given, mechanism).name for given in mechanism.settings.expect_refuted}


def applicable(mechanism: Mechanism, named: list[Property] | None, floats: bool) -> list[Property]:
    """Needs to know whether the function returns payments."""
    known = built_in_properties().values()
    if named is None:
        named = [prop for prop in known if prop.is_default_for(mechanism)]
    # An expected refutation that no longer applies must not lapse unseen. Flags may leave it out.
    if mechanism.settings.properties == declared(mechanism.function).properties:
        expected = (property_named(given, mechanism) for given in mechanism.settings.expect_refuted)
        named = list(dict.fromkeys([*named, *expected]))
    if floats:
        named = named + [prop for prop in known if prop.on_floats and prop not in named]
    for prop in named:
        require_applicable(mechanism, prop)
    return named


def require_a_bite(plans: Sequence[tuple[Mechanism, list[Property]]]) -> None:
    """A check of nothing but budgets that are not there is refused. Other vacuity gets a note."""
    claims = [(mechanism, prop) for mechanism, properties in plans for prop in properties]
    if claims and all(Need.BUDGETS in prop.lacking(mechanism) for mechanism, prop in claims):
        mechanism, prop = claims[0]
        reason = prop.why_vacuous(mechanism)
        raise InputError(f"cannot check {prop.name}: {reason}, so it has nothing to bite on")


def require_applicable(mechanism: Mechanism, prop: Property) -> None:
    if unmet := prop.lacking(mechanism) & _MISSING.keys():
        raise InputError(f"cannot check {prop.name}: {mechanism.name} {_MISSING[min(unmet)]}")
    if Need.RATIO in prop.needs and (why := mechanism.market.why_no_optimum):
        raise InputError(f"cannot check {prop.name}: {mechanism.name} {why}")
    if prop.on_floats and mechanism.takes_valuations:
        raise InputError(f"cannot run {mechanism.name} on floats: it takes valuations, not values")
