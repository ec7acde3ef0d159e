"""How much the benchmark may spend. Times are in seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    proof: float
    hunt: float
    mutants_per_subject: int
    whole_run: float


FULL = Limits(proof=60, hunt=10, mutants_per_subject=7, whole_run=21.5 * 60)
QUICK = Limits(proof=4, hunt=3, mutants_per_subject=1, whole_run=5 * 60)
