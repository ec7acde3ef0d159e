"""How much the benchmark may spend. Times are in seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    proof: float  # For one rung of a climb.
    target: float
    hunt: float
    mutants_per_subject: int
    hard_fault_step: int  # 1 takes them all.
    whole_run: float


FULL = Limits(
    proof=10, target=60, hunt=10, mutants_per_subject=7, hard_fault_step=1, whole_run=24 * 60
)
QUICK = Limits(
    proof=2, target=4, hunt=3, mutants_per_subject=1, hard_fault_step=5, whole_run=5 * 60
)
