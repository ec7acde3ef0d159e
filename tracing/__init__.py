"""Runs a user's Python on exact and symbolic numbers, and denies whatever it has no model for."""
