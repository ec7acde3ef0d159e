"""Proofs for any number of bidders. docs/any-number.md states the rules that they trust."""
