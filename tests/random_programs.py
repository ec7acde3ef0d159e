"""Writes auctions in all the styles that the language allows, some of them with a slip.

Each part of a second-price auction has many spellings. The slips are those that Python or numpy
makes easy: an int array, an order that is not promised, a type that depends on the bids.
"""

# ruff: noqa: E501
import random
from textwrap import indent

HEADER = """
import bisect, copy, functools, heapq, itertools, logging, math, operator, statistics
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
import numpy as np

Pair = namedtuple("Pair", "amount rank")
NAMES = ("ann", "bob", "cy")

class Side(Enum):
    BUY = 1.0
    SELL = -1.0

@dataclass(frozen=True, order=True)
class Offer:
    amount: float
    rank: int = 0

class Ticket:
    def __init__(self, who, amount):
        self.who, self.__amount = who, amount
    def __lt__(self, other):
        return self.__amount < other.__amount
    def __repr__(self):
        return f"{self.who}: {self.__amount}"

@functools.cache
def doubled(x):
    return 2 * x

def kind(x):
    match x:
        case int():
            return "int"
        case float():
            return "float"

def auction(values):
    n = len(values)
"""

# For each part: the sound spellings, and then the slips.
PARTS = [
    (
        [
            "bids = list(values)",
            "bids = [float(v) for v in values]",
            "bids = np.array(values)",
            "bids = np.array(values, dtype=float)",
            "bids = np.array([values, values]).max(axis=0)",
            "bids = [Fraction(v) for v in values]",
            "bids = [doubled(v) / 2 for v in values]",
            "bids = [v * Side.BUY.value for v in copy.deepcopy(values)]",
            "bids = [replace(Offer(0), amount=v).amount for v in values]",
            "bids = [math.fsum([v, 0.5, -0.5]) for v in values]",
            "bids = [statistics.mean([v, v]) for v in values]",
            "bids = [v for v in values if kind(v)]",
            "bids = np.where(np.array(values) > 0, values, 0).tolist()",
        ],
        [
            "bids = np.zeros(n, dtype=int)\nbids[:] = np.minimum(values, 4)",
            "bids = np.array(values)\nbids[0] = min(bids[0], 4) + 0.5\nbids = bids - [0.5, 0, 0][:n]",
            "bids = [v if isinstance(v, float) else v + 1 for v in values]",
            "bids = np.array(values) * 2**61 / 2**61",
            "bids = np.array(values) * np.array(values) / np.array(values)",
            "bids = list(dict.fromkeys(values)) + [0] * (n - len(set(values)))",
        ],
    ),
    (
        [
            "w = max(range(n), key=lambda i: bids[i])",
            "w = int(np.argmax(bids))",
            "w = np.argsort(-np.array(bids), kind='stable')[0]",
            "w = np.argsort(bids)[-1]",
            "w = -max(Offer(b, -i) for i, b in enumerate(bids)).rank",
            "w = max(Ticket(i, b) for i, b in enumerate(bids)).who",
            "w = max({Ticket(i, b) for i, b in enumerate(bids)}).who",
            "w = heapq.nlargest(1, enumerate(bids), key=operator.itemgetter(1))[0][0]",
            "w = {b: i for i, b in enumerate(bids)}[max(bids)]",
            "w = Counter(dict(enumerate(bids))).most_common(1)[0][0]",
            "at = defaultdict(list)\nfor i in range(n):\n    at[bids[i]] += [i]\nw = at[max(at)][0]",
            "named = dict(zip(NAMES, bids))\nw = NAMES.index(max(set(named), key=named.get))",
            "w = min(i for i in set(range(n)) if bids[i] == max(bids))",
            "w = functools.reduce(lambda i, j: j if bids[j] > bids[i] else i, range(n))",
        ],
        [
            "w = next(i for i, b in enumerate(bids) if math.isclose(b, max(bids), abs_tol=1))",
            "w = list(bids).index(list(set(bids))[-1])",
            "w = np.argpartition(bids, 0)[-1]",
            "w = max(range(n), key=lambda i: str(bids[i]))",
        ],
    ),
    (
        [
            "price = sorted(bids)[-2]",
            "price = np.partition(bids, -2)[-2]",
            "price = np.delete(bids, w).max()",
            "price = max(b for i, b in enumerate(bids) if i != w)",
            "price = sorted(map(Pair, bids, itertools.count()))[-2].amount",
            "line = []\nfor b in bids:\n    bisect.insort(line, b)\nprice = line[-2]",
            "price = deque(np.sort(bids), maxlen=2)[0]",
            "price = max(map(min, itertools.combinations(bids, 2)))",
            "price = sorted(Counter(bids).elements())[-2]",
            "price = np.where(np.arange(n) == w, -np.inf, bids).max()",
        ],
        [
            "price = np.partition(bids, -1)[-2]",
            "price = sorted({0, *bids})[-2:][0]",
            "price = max((b for b in bids if b is not bids[w]), default=0)",
            "price = statistics.fmean(bids)",
            "price = np.unique(bids)[-2]",
        ],
    ),
    (
        [
            "pass",
            "note = f'{NAMES[w]} pays {float(price):.2f}' + '%s' % (bids,)",
            "logging.getLogger('x').debug('%s', sorted(Ticket(i, b) for i, b in enumerate(bids)))",
            "unused = [np.log(float(b) + 1) for b in bids], math.exp(-price), round(price, 2)",
        ],
        ["note = f'{price:d}'", "unused = math.log(price)", "unused = list(range(price))[:0]"],
    ),
    (
        [
            "return [int(i == w) for i in range(n)], [price * (i == w) for i in range(n)]",
            "x, p = np.zeros(n), np.zeros(n)\nx[w], p[w] = 1, price\nreturn x, p",
            "won = np.arange(n) == w\nreturn won * 1.0, won * price",
            "x = OrderedDict((i, i == w) for i in range(n))\nreturn x, {i: x[i] * price for i in x}",
        ],
        [
            "x, p = np.zeros_like(bids), np.zeros(n)\nx[w], p[w] = 0.5, price / 2\nreturn x, p",
            "x = p = np.zeros(n)\nx[w] = 1\np[w] = price\nreturn x, p",
            "top = np.array(bids) == max(bids)\nreturn top * 1, top * price",
        ],
    ),
]


def generate(seed):
    """The source of `auction`, and the number of bidders."""
    chance = random.Random(seed)
    lines = [chance.choice(slips if chance.random() < 0.13 else sound) for sound, slips in PARTS]
    return HEADER + indent("\n".join(lines), "    ") + "\n", chance.choice([2, 2, 3])
