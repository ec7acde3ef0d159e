"""Code that was not written for a verifier is proved as it stands."""

import copy
import heapq
import logging
import math
import operator
import random
from collections import defaultdict, namedtuple
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from random import choice

import numpy as np
import pandas as pd
import pytest
from support import result, verdict

import bidproof

log = logging.getLogger(__name__)
Pair = namedtuple("Pair", "amount rank")


@dataclass(order=True)
class Entry:
    amount: float
    rank: int
    notes: list = field(default_factory=list, compare=False)


class Kind(Enum):
    FIRST = 1
    SECOND = 2


class House:
    def __init__(self, kind=Kind.SECOND):
        self.kind, self.bids = kind, {}

    def place(self, name, amount):
        if not isinstance(amount, (int, float)) or not math.isfinite(amount) or amount < 0:
            raise ValueError(f"bad bid {amount}")
        self.bids[name] = amount

    @property
    def ranking(self):
        return sorted(self.bids.items(), key=operator.itemgetter(1), reverse=True)

    def __repr__(self):
        return f"House({self.bids})"

    def save(self, path):
        open(path, "w").close()


def sale(values, winner, price):
    shares = [int(i == winner) for i in range(len(values))]
    return shares, [x * price for x in shares]


def with_sort_and_mutation(values):
    winner = values.index(max(values))
    original = copy.deepcopy(values)
    values.sort()
    values.pop()
    return sale(original, winner, values[-1])


def with_heapq(values):
    heap = [(-v, i) for i, v in enumerate(values)]
    heapq.heapify(heap)
    _, winner = heapq.heappop(heap)
    return sale(values, winner, heapq.nlargest(2, values)[1])


def with_sentinels(values):
    best, second, winner = -float("inf"), -math.inf, None
    for i, v in enumerate(values):
        if v > best:
            best, second, winner = v, best, i
        elif v > second:
            second = v
    return sale(values, winner, min(second, float("inf")))


def with_dataclasses(values):
    entries = sorted(Entry(v, -i) for i, v in enumerate(values))
    pairs = sorted((Pair(v, -i) for i, v in enumerate(values)), key=operator.attrgetter("amount"))
    return sale(values, -entries[-1].rank, pairs[-2].amount)


def with_a_class(values):
    house = House()
    for i, v in enumerate(values):
        house.place(f"bidder {i}", v)
    print(house)
    (name, top), (_, second) = house.ranking[:2]
    return sale(values, int(name.split()[1]), second if house.kind is Kind.SECOND else top)


def with_dicts(values):
    paid = defaultdict(int)
    bids = dict(enumerate(values))
    winner = max(bids, key=bids.get)
    paid[winner] += max(v for i, v in bids.items() if i != winner)
    return {i: i == winner for i in bids}, {i: paid[i] for i in bids}


def with_a_set(values):
    levels = sorted(set(values), reverse=True)
    tied = sum(v == levels[0] for v in values) > 1
    assert levels[0] in set(values) and levels[0] in values
    return sale(values, values.index(levels[0]), levels[0] if tied else levels[1])


def with_a_set_in_any_order(values):
    levels = list(set(values))
    levels.sort()
    tied = values.count(levels[-1]) > 1
    return sale(values, values.index(levels[-1]), levels[-1] if tied else levels[-2])


def with_arithmetic(values):
    winner = max(range(len(values)), key=lambda i: values[i] ** 2)
    second = sorted(values)[-2]
    price = abs(-second) * 0.1 * Fraction(10) * (1 / 3) * 3 if second else 0
    return sale(values, winner, Fraction(price))


def with_printing(values):
    winner = values.index(max(values))
    price = sorted(values)[-2]
    print(values, f"wins at {price:.2f}", "%.3f" % price, str(price), sep="|")  # noqa: UP031
    log.warning("price %s", price)
    message = "bids: " + ", ".join(f"{v:>8.2f}" for v in values)
    message += " at {}".format(price)  # noqa: UP032
    print(message)
    lines = []
    lines.append(f"{price!r}")
    print("\n".join(lines))
    return sale(values, winner, price)


def say(*parts):
    print("auction:", *parts)


def with_a_logger_of_its_own(values):
    price = sorted(values)[-2]
    say(f"price {price}".replace(".", ","), round(price, 2), "%d" % price)  # noqa: UP031
    logging.getLogger("auction").info(f"{price}")
    lines = [f"{v}" for v in values]
    for line in lines:
        print(line)
    return sale(values, values.index(max(values)), price)


def with_a_growing_set(values):
    seen = set()
    waiting = {i for i, v in enumerate(values) if v >= 0}
    waiting = set(waiting)
    for v in values:
        seen.add(v)
    winner = min(i for i in waiting if values[i] == max(seen))
    return sale(values, winner, max(values[i] for i in waiting - {winner}))


def with_numpy(values):
    bids = np.array(values)
    order = np.argsort(-bids)
    x, p = np.zeros(len(bids)), np.zeros(len(bids))
    x[order[0]] = 1
    p[order[0]] = np.sort(bids)[-2]
    return x, p


def with_numpy_methods(values):
    bids = np.array(values)
    order = bids.argsort()[::-1]
    assert (-bids).argsort(kind="stable")[0] == bids.argmax()
    return sale(values, order[0], bids[order[1]])


def with_numpy_masks(values):
    bids = np.array(values)
    wins = np.arange(len(bids)) == np.argmax(bids)
    price = np.clip(bids[~wins].max(), 0, None)
    assert np.cumsum(bids)[-1] >= np.minimum(bids, price).sum() and (bids[bids > 0] > 0).all()
    return np.where(wins, 1.0, 0.0), np.where(wins, price, 0)


@pytest.mark.parametrize(
    "auction",
    [item for name, item in list(globals().items()) if name.startswith("with_")],
    ids=lambda auction: auction.__name__,
)
def test_second_price_is_proved_however_it_is_written(auction):
    found = result(auction, "truthful", 3, engine="smt")
    assert found.verdict == "proved", found.reason


def tie_broken_by(pick):
    def auction(values):
        tied = [i for i, v in enumerate(values) if v == max(values)]
        return sale(values, pick(tied), sorted(values)[-2])

    return auction


def shuffled(tied):
    random.shuffle(tied)
    return tied[0]


@pytest.mark.parametrize(
    "pick",
    [
        lambda tied: random.choice(tied),
        lambda tied: choice(tied),
        lambda tied: tied[random.randint(0, len(tied) - 1)],
        lambda tied: max(tied, key=lambda _: random.random()),
        shuffled,
        lambda tied: np.random.choice(tied),
        lambda tied: np.random.permutation(tied)[0],
        lambda tied: tied[np.random.randint(len(tied))],
    ],
)
def test_global_tie_breaks_are_enumerated(pick):
    assert verdict(tie_broken_by(pick), "truthful", engine="smt") == "proved"


def test_stand_ins_are_gone_after_a_run():
    before = np.zeros, random.choice, dict(globals())
    bidproof.assert_holds(with_numpy, "feasible", [1, 2])
    bidproof.assert_holds(with_a_set, "feasible", [1, 2])
    assert (np.zeros, random.choice) == before[:2]
    assert globals().keys() == before[2].keys()


def clock_auction(values):
    price = 0
    while sum(v >= price + 1 for v in values) > 1:
        price += 1
    return sale(values, values.index(max(values)), price)


def test_a_loop_on_a_bid_is_followed_at_any_size():
    assert verdict(clock_auction, "truthful", whole=True, max_value=5, engine="smt") == "proved"
    assert verdict(clock_auction, "truthful", max_value=5, engine="smt") == "refuted"


@pytest.mark.parametrize("rounding", [math.floor, int, lambda v: v // 1, lambda v: v - v % 1])
def test_rounding_down_is_followed_at_any_size(rounding):
    def auction(values):
        return [1], [rounding(values[0])]

    assert verdict(auction, "individually-rational", 1, max_value=9) == "proved"
    assert verdict(auction, "individually-rational", 1) == "proved"


@pytest.mark.parametrize("rounding", [math.ceil, round, lambda v: round(v, 1)])
def test_rounding_up_is_refuted_unless_bids_are_whole(rounding):
    def auction(values):
        return [1], [rounding(values[0])]

    options = {"max_value": 3, "engine": "smt"}
    assert verdict(auction, "individually-rational", 1, **options) == "refuted"
    assert verdict(auction, "individually-rational", 1, whole=True, **options) == "proved"


def test_rounded_bids_stay_exact_and_can_count():
    def to_the_tick(values):
        return [1], [math.floor(values[0] / 0.1) * 0.1]

    def counted_out(values):
        return [1], [sum(1 for _ in range(values[0] + 1)) - 1]

    assert verdict(to_the_tick, "individually-rational", 1, max_value=1) == "proved"
    assert verdict(counted_out, "individually-rational", 1, max_value=4, whole=True) == "proved"


def test_a_condition_narrows_the_domain():
    def proportional(values):
        return [v / sum(values) for v in values]

    assert verdict(proportional, "well-defined") == "refuted"
    assert verdict(proportional, "monotone", condition=lambda values: sum(values) > 0) == "proved"
    assert verdict(proportional, "feasible", min_value=1) == "proved"


@pytest.mark.parametrize("engine", ["search", "smt", "both"])
def test_an_empty_domain_proves_nothing(engine):
    options = {"engine": engine, "profiles": 2}
    assert (
        verdict(with_heapq, "feasible", condition=lambda values: values[0] < 0, **options)
        == "unknown"
    )
    assert (
        verdict(with_heapq, "feasible", whole=True, min_value=0.2, max_value=0.7, **options)
        == "unknown"
    )


def test_a_supply_other_than_one():
    def two_units(values):
        return [int(i in sorted(range(3), key=values.__getitem__)[1:]) for i in range(3)]

    assert verdict(two_units, "feasible", 3) == "refuted"
    assert verdict(two_units, "ratio", 3, supply=2, ratio=2) == "proved"
    assert verdict(two_units, "ratio", 3, supply=2, ratio=1.9) == "refuted"


def softmax(values, budgets):
    weights = [math.exp(v - max(values)) for v in values]
    shares = [w / sum(weights) for w in weights]
    return shares, [
        min(b / x, v) * x if x else 0 for v, b, x in zip(values, budgets, shares, strict=True)
    ]


def forced_floats(values, budgets):
    bids = np.array(values).astype(float) + 0.1
    shares = bids / bids.sum()
    return shares, np.minimum(shares * (bids - 0.1), np.array(budgets, dtype=float))


def numpy_only(values, budgets):
    shares = np.exp(-np.array(budgets)) / len(values)
    return shares, np.zeros(len(values))


def in_pandas(values, budgets):
    frame = pd.DataFrame({"bid": values}, dtype=float)
    frame["share"] = (frame.bid + 1) / (frame.bid + 1).sum()
    return frame.share, frame.share * 0


@pytest.mark.parametrize("auction", [softmax, numpy_only, in_pandas])
def test_float_code_is_searched_and_its_noise_is_no_flaw(auction):
    wanted = ["feasible", "budget-feasible", "individually-rational"]
    for found in bidproof.check(auction, properties=wanted, bidders=2, profiles=3, jobs=1):
        assert found.verdict == "tested", found.counterexample
        assert found.cases > 0
        assert "test_everyday_code.py:" in found.reason


def test_a_cast_to_float_is_proved_and_says_how_it_reads_floats():
    found = result(forced_floats, "budget-feasible")
    assert found.verdict == "proved"
    assert "reads floats as real numbers" in " ".join(found.notes)


def test_float_code_is_still_refuted_for_a_real_flaw():
    def serves_all_tied(values):
        bids = [float(v) for v in values]
        return [int(b == max(bids)) for b in bids]

    assert verdict(serves_all_tied, "feasible") == "refuted"
    assert verdict(lambda values: [1, float(values[1]) == 7919], "feasible") == "refuted"
    assert verdict(lambda values: sale(values, 0, float(values[0])), "truthful") == "refuted"


def residue_sets_price(values, budgets):
    left, price = 1, 0
    for v, b in sorted(zip(values, budgets, strict=True), reverse=True):
        if left > 0 and v > 0:
            left, price = left - min(left, b / v), v
    return [0] * len(values), [price] * len(values)


def test_floats_flag_finds_a_residue_that_sets_the_price():
    report = bidproof.check(residue_sets_price, properties="feasible", bidders=3, floats=True)
    assert report.result("feasible").verdict == "proved"
    assert "On floats, bidder 1 pays" in report.result("float-stable").counterexample.story


def test_floats_flag_passes_a_stable_function_even_when_proofs_are_required():
    options = {"properties": "feasible", "bidders": 2, "profiles": 10, "require": "proof"}
    report = bidproof.check(with_heapq, floats=True, **options)
    assert report.result("float-stable").verdict == "tested"
    assert report.ok
