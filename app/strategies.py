"""Hypothesis strategies for your own `@given` tests."""

from typing import Any

from hypothesis.strategies import SearchStrategy

from bidproof.loading.targets import Target, mechanism_of
from bidproof.mechanisms.bids import Profile
from bidproof.properties.search.strategies import numbers, profiles, profiles_in, valuations

__all__ = ["numbers", "profiles", "profiles_for", "valuations"]


def profiles_for(target: Target, bidders: int = 3, **settings: Any) -> SearchStrategy[Profile]:
    """Profiles in a mechanism's domain, whatever its market. The settings override its own."""
    domain = mechanism_of(target, bidders=bidders, **settings).domain
    drawn = profiles_in(domain, bidders, "linear")
    return drawn.map(lambda each: each.profile).filter(lambda profile: profile in domain)
