"""What a function reaches comes along with it, and what cannot affect the outcome costs nothing."""

import abc
import collections
import contextlib
import dataclasses
import datetime
import decimal
import enum
import functools
import json
import logging
import math
import pathlib
import random
import statistics
import threading
import typing
from fractions import Fraction

import numpy as np
import pytest
from support import result, verdict

import bidproof

OPENING = datetime.date(2030, 1, 1)
CATEGORIES = ({"car"}, {"car", "van"})
UNUSED = {"lock": threading.Lock(), "files": {pathlib.Path("log"): 1}}
GENERATOR = np.random.default_rng()
WEIGHTS = np.array([[1.0, 0.0], [0.0, 1.0]])


def vickrey(bids):
    winner = max(range(len(bids)), key=lambda i: bids[i])
    shares = [int(i == winner) for i in range(len(bids))]
    return shares, [x * sorted(bids)[-2] for x in shares]


class Rule(enum.Enum):
    PLAIN = (1, 0.0)
    MARKED_UP = (1, 0.5)

    def __init__(self, factor, fee):
        self.factor, self.fee = factor, fee

    def applied(self, bid):
        return bid * self.factor + self.fee


class Side(enum.StrEnum):
    BUY = "buy"


class Base(abc.ABC):
    def __init__(self):
        self.__scale = 0.1
        self.random = GENERATOR

    @abc.abstractmethod
    def __call__(self, values): ...

    def scaled(self, values):
        return [v * self.__scale * 10 for v in values]


class Derived(Base):
    def __call__(self, values):
        return vickrey(super().scaled(values))

    def __repr__(self):
        return self.__class__.__name__ + str(datetime.date.today())


@dataclasses.dataclass(frozen=True, slots=True)
class Offer:
    amount: float
    tags: frozenset = dataclasses.field(default_factory=frozenset)
    fee: float = 0.1


class Row(typing.TypedDict):
    amount: float


class Entry(typing.NamedTuple):
    amount: float

    def __float__(self):
        return float(self.amount)


class Book(collections.defaultdict):
    def levels(self):
        return [level for level, names in self.items() for _ in names]


class Ledger(collections.UserDict):
    pass


@functools.lru_cache(maxsize=8)
def best_of(bids):
    return bids[0] if len(bids) == 1 else max(bids[0], best_of(bids[1:]))


@contextlib.contextmanager
def announced(title):
    logging.getLogger("sale").info("%s begins", title)
    yield title


def logged(function):
    @functools.wraps(function)
    def wrapper(*args, **options):
        return function(*args, **options)

    return wrapper


@np.vectorize
def halved(bid):
    return bid / 2


def with_constants(values, generator=GENERATOR):
    book = [(OPENING + datetime.timedelta(days=1), Side.BUY, v, UNUSED) for v in values]
    return vickrey([v for day, side, v, _ in book if day > OPENING and "car" in CATEGORIES[0]])


def with_a_seed_and_no_draw(values):
    np.random.seed(1)
    return vickrey(values)


def with_an_enum(values):
    return vickrey([Rule.PLAIN.applied(v) for v in values])


def with_bids_as_keys(values):
    counts = collections.Counter(Offer(v) for v in values)
    assert sum(counts.values()) == len(values) and {values[0]} <= {*values}
    return vickrey([Row(amount=float(Entry(v)))["amount"] for v in values])


def with_subclassed_containers(values):
    book, ledger = Book(list), Ledger(enumerate(values))
    for name, bid in ledger.items():
        book[bid].append(name)
    assert sorted(book.levels()) == sorted(values)
    return vickrey(values)


def with_a_cache(values):
    assert best_of(tuple(values)) == max(values)
    return vickrey(values)


@logged
def with_stored_text(values):
    with announced(f"sale to {values}") as title:
        receipt = {"title": title.upper(), "lines": [f"{v:>8.2f}" for v in values]}
    receipt["mean"] = str(round(statistics.fmean(values), 2))
    return vickrey(values)


def with_unused_logarithms(values):
    _ = [math.log(v + 1) + math.exp(-v) + np.log(v) for v in values]
    return vickrey(values)


def with_a_match(values):
    def number(bid):
        match bid:
            case int() | float():
                return Fraction(bid)
            case _:
                raise TypeError(bid)

    return vickrey(list(map(number, values)))


def with_a_table(values):
    return vickrey(halved(WEIGHTS @ np.array(values).astype(float)) * 2)


def with_a_class_of_its_own(values):
    from heapq import nlargest

    @dataclasses.dataclass(order=True)
    class Ranked:
        amount: float

        def __str__(self):
            return f"{self.amount}"

    print(*nlargest(2, map(Ranked, values)))
    return vickrey(values)


PROVED = [item for name, item in list(globals().items()) if name.startswith("with_")]


@pytest.mark.parametrize("auction", [*PROVED, Derived(), Derived().__call__])
def test_second_price_is_proved_whatever_it_brings_along(auction):
    found = result(auction, "truthful", engine="smt")
    assert found.verdict == "proved", found.reason


RECEIPTS = []


def keeps_receipts(values):
    shares, payments = vickrey(values)
    assert len(RECEIPTS) >= 0
    RECEIPTS.append(1)  # stops here
    return shares, payments


def decides_by_text(values):
    label = f"{values[0]:.2f}"
    return vickrey(values if label != "" else [0, 0])  # stops here


def decides_by_logarithm(values):
    scores = [math.log(v + 1) for v in values]
    return vickrey(values if scores[0] >= 0 else [0, 0])  # stops here


def asks_the_date(values):
    return vickrey(values if datetime.date.today().year > 1 else [0, 0])  # stops here


def draws_after_a_seed(values):
    np.random.seed(1)
    return vickrey(values if np.random.rand() < 2 else [0, 0])  # stops here


@pytest.mark.parametrize(
    "auction",
    [keeps_receipts, decides_by_text, decides_by_logarithm, asks_the_date, draws_after_a_seed],
)
def test_a_proof_that_stops_names_the_line_that_matters(auction):
    found = result(auction, "feasible", profiles=2)
    assert found.verdict == "tested"
    place = found.reason.partition(": ")[0]
    line = pathlib.Path(__file__).read_text().splitlines()[int(place.rpartition(":")[2]) - 1]
    assert line.endswith("# stops here"), found.reason


BOOK = []


@functools.cache
def rival_of(bidder):
    return BOOK[1 - bidder]


def charges_a_stale_price(values):
    BOOK.extend(values)
    shares = vickrey(values)[0]
    price = rival_of(shares.index(1))
    BOOK.clear()
    return shares, [x * price for x in shares]


@dataclasses.dataclass(unsafe_hash=True)
class Order:
    amount: float


def loses_a_changed_key(values):
    order = Order(values[0])
    live = {order}
    order.amount += 1
    return vickrey(values) if order in live else ([1, 0], [values[0], 0])


def writes_to_a_copy(values):
    table = np.zeros_like(np.array([values, values], float).T)
    table.ravel()[0] = min(values)
    shares = vickrey(values)[0]
    return shares, [x * table[0, 0] for x in shares]


@pytest.mark.parametrize("auction", [charges_a_stale_price, loses_a_changed_key, writes_to_a_copy])
def test_a_fault_in_what_python_remembers_or_shares_is_not_proved(auction):
    assert verdict(auction, "truthful", engine="smt") != "proved"


@pytest.mark.parametrize(("first", "expected"), [(0.75, "refuted"), (0.25, "proved")])
def test_shuffling_the_rows_of_an_array_repeats_the_first_as_in_python(first, expected):
    def auction(values):
        rows = np.array([[first], [1 - first]])
        random.shuffle(rows)
        return rows[:, 0]

    assert verdict(auction, "feasible") == expected


def test_another_decimal_context_is_not_taken_for_the_default():
    def auction(values):
        return [float(round(decimal.Decimal(v) / sum(values), 2)) for v in values]

    with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
        assert verdict(auction, "feasible", whole=True, min_value=1, max_value=8) != "proved"


def test_draws_have_numpys_types_and_errors():
    def logs_the_winner(values):
        return [len(json.dumps(np.random.choice(2)))]

    def draws_a_reserve(values, rng: np.random.Generator):
        return [rng.uniform(1, values[0]) > 0]

    assert verdict(logs_the_winner, "feasible", 1) == "proved"
    assert verdict(draws_a_reserve, "well-defined", 1) == "refuted"


def test_a_check_leaves_the_users_state_and_modules_alone():
    before = len(RECEIPTS), np.zeros, math.floor
    assert verdict(keeps_receipts, "feasible", profiles=2) == "tested"
    assert bidproof.run(with_a_table, [3, 1]).payments == [1, 0]
    assert (len(RECEIPTS), np.zeros, math.floor) == before
