"""Saved counterexamples and certificates: keeping them, replaying and rechecking them."""
