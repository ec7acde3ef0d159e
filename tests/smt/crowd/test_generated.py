"""What is proved for every count is refuted at none, by brute force or the fixed-count prover."""

import random
from fractions import Fraction as F
from math import inf

import pytest
from crowd_programs import compiled, generated

import bidproof
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definitions import built_in_properties
from bidproof.smt.crowd.oracles import Solving
from bidproof.smt.crowd.prover import CrowdProver

ABOUT_ONE_RUN = ["feasible", "individually-rational", "no-subsidy"]
ABOUT_A_LIE = ["monotone", "truthful"]
WITH_LIES = (101, 103, 104, 105, 109, 110, 120, 122)  # Two runs cost ten times as much as one.
GRID = [F(k, 2) for k in (0, 1, 2, 3, 4, 6, 9)]


def broken_by_brute_force(auction, seed, profiles=8):
    chance, broken = random.Random(seed), set()
    for count in range(1, 9):
        for _ in range(profiles):
            grid = chance.sample(GRID, chance.randint(1, 4))
            values, liar = chance.choices(grid, k=count), chance.randrange(count)
            x, p = auction(list(values))
            holds = {
                "feasible": min(x) >= 0 and sum(x) <= 1,
                "individually-rational": all(map(lambda v, s, q: v * s >= q, values, x, p)),
                "no-subsidy": min(p) >= 0,
            }
            broken |= {name for name in holds if not holds[name]}
            for report in GRID:
                y, q = auction([*values[:liar], report, *values[liar + 1 :]])
                if report > values[liar] and y[liar] < x[liar]:
                    broken.add("monotone")
                if values[liar] * y[liar] - q[liar] > values[liar] * x[liar] - p[liar]:
                    broken.add("truthful")
    return broken


def proved_for_every_count(auction, names):
    prover, oracle = CrowdProver(Mechanism(auction, returns_payments=True), 1), Solving(inf, 5)
    answers = {name: prover.prove(built_in_properties()[name], oracle) for name in names}
    return {name for name, answer in answers.items() if not isinstance(answer, str)}


def test_brute_force_refutes_nothing_that_is_proved():
    proofs = refutations = 0
    for seed in range(100, 124):
        auction = compiled(generated(seed))
        names = ABOUT_ONE_RUN + (ABOUT_A_LIE if seed in WITH_LIES else [])
        proved, broken = (
            proved_for_every_count(auction, names),
            broken_by_brute_force(auction, seed),
        )
        assert not proved & broken, generated(seed)
        proofs, refutations = proofs + len(proved), refutations + len(broken & {*names})
    assert proofs >= 40 and refutations >= 10


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_the_prover_for_fixed_counts_proves_it_too(seed):
    auction = compiled(generated(seed))
    proved = sorted(proved_for_every_count(auction, ABOUT_ONE_RUN))
    report = bidproof.check(auction, properties=proved, bidders=[1, 2, 3, 8], engine="smt")
    assert proved and {result.verdict for result in report} == {"proved"}
