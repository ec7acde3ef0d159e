"""Each trusted rule, against brute force: a real crowd lies in a cell that has its true numbers."""

import random
from dataclasses import replace
from fractions import Fraction as F
from math import inf

import pytest
from crowd_programs import compiled, generated, source_of

from bidproof.exact import real
from bidproof.exact.number import ZERO
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.smt.crowd.cell import Cell, ring_with
from bidproof.smt.crowd.endings import Open
from bidproof.smt.crowd.line import LIE, Crowd, Lineup
from bidproof.smt.crowd.oracles import Solving
from bidproof.smt.crowd.python.columns import Column, WrongLineup
from bidproof.smt.crowd.running import CrowdOutcome
from bidproof.smt.crowd.sums import name_witnesses, upper_bound


def answers(source, values, question, has_liar=False, lineup=Lineup.AS_GIVEN):
    """The question is put to a crowd of unknown bidders. Only then are they made the real ones."""
    mechanism = Mechanism(compiled(source), returns_payments="return x, " in source)
    crowd = Crowd(Cell(ring_with(), Solving(inf, 10)), lineup, mechanism.domain.values, None)
    cell = crowd.cell

    def visit():
        crowd.gather(1, has_liar)
        cell.assume((crowd.size - len(values), ZERO))
        numbers = question(mechanism, crowd)
        for k, value in enumerate(values):
            place = Column.of_all(crowd, None).member_at(real(k))
            cell.assume((crowd.value(place) - value, ZERO))
        for gap in crowd.gaps:
            crowd.close(gap)
        return tuple(map(cell.value_of, numbers))

    try:
        return [ending for ending in cell.branches(visit) if not isinstance(ending, Open)]
    except WrongLineup as wrong:
        return answers(source, values, question, has_liar, wrong.lineup)


def crowd_of(seed, most):
    chance = random.Random(seed)
    return [F(chance.choice([0, 1, 1, 2, 3, 5]), 2) for _ in range(chance.randint(1, most))]


@pytest.mark.parametrize("seed", range(24))
def test_naming_facts_sums_and_loops_give_a_bidder_what_python_does(seed):
    source, values = generated(seed), crowd_of(seed, 3)
    shares, payments = compiled(source)(values)
    bidder = max(range(len(values)), key=shares.__getitem__)

    def deal(mechanism, crowd):
        outcome = CrowdOutcome(mechanism, crowd)
        place = Column.of_all(crowd, None).member_at(real(bidder))
        return outcome.share(place), outcome.payment(place)

    assert set(answers(source, values, deal)) == {(real(shares[bidder]), real(payments[bidder]))}


@pytest.mark.parametrize("values", [[0, 3, 1], [2, 2], [0, 0], [1, 4, 0, 2]])
@pytest.mark.parametrize("share", ["v * v / (1 + sum(values))", "1 / (1 + v)"])
def test_some_witness_bounds_a_sum(share, values):
    source, values = source_of(f"return [{share} for v in values]"), list(map(F, values))

    def bound(mechanism, crowd):
        return [upper_bound(crowd, CrowdOutcome(mechanism, crowd).share)]

    assert max(answers(source, values, bound))[0] >= sum(compiled(source)(values))


@pytest.mark.parametrize("values", [[0, 0], [1, 5], [2, 2]])
def test_somebody_has_at_least_the_mean(values):
    source = source_of("return [sum(values) + sum(v > 1 for v in values)] * n")

    def total(mechanism, crowd):
        share = CrowdOutcome(mechanism, crowd).share(crowd.somebody())
        name_witnesses(crowd)
        return [share]

    assert set(answers(source, values, total)) == {(real(compiled(source)(values)[0]),)}


@pytest.mark.parametrize(("liar", "report"), [(2, 5), (0, 0), (1, 2), (1, 3)])
@pytest.mark.parametrize(
    "body",
    [
        "return [t + sum(values) for t in accumulate(values)]",
        "x, total = [0] * n, 0\nfor i in sorted(range(n), key=lambda i: -values[i]):\n"
        "    total += values[i]\n    x[i] = total\nreturn x",
    ],
)
def test_a_truth_and_a_lie_are_two_places_in_one_line(body, liar, report):
    source, values = source_of(body), [3, 2, 1]
    reported = [report if i == liar else value for i, value in enumerate(values)]

    def both(mechanism, crowd):
        truth, lie = crowd.name_the_liar(raises=False, lies_about_budget=False)
        crowd.cell.assume((crowd.index(truth) - liar, ZERO), (crowd.value(lie) - report, ZERO))
        lying = CrowdOutcome(mechanism, replace(crowd, run=LIE))
        return CrowdOutcome(mechanism, crowd).share(truth), lying.share(lie)

    expected = tuple(real(compiled(source)(bids)[liar]) for bids in (values, reported))
    assert expected in answers(source, values, both, has_liar=True)
