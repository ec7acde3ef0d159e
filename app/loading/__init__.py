"""Turns targets, flags and pyproject.toml into mechanisms, properties and options."""
