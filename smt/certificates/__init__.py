"""Proofs on disk: writing them, deriving them again, and a second solver for their obligations."""
