"""Hypothesis strategies for your own `@given` tests."""

from bidproof.properties.search.strategies import numbers, profiles, valuations

__all__ = ["numbers", "profiles", "valuations"]
