"""Holds the proof that code is a ranked rule against brute force."""

import itertools
import random
import textwrap
from pathlib import Path

import pytest
from support import cli_json, result

from bidproof.loading.targets import mechanism_of
from bidproof.smt.symmetry.ranked import sorts_for_itself

BIDDERS = 4
PROFILES = list(itertools.product((0, 1, 2), repeat=BIDDERS))

# Each part of an auction, in ways that treat bidders by rank and in ways that do not.
ORDERS = [
    "order = sorted(range(n), key=lambda i: values[i], reverse=True)",
    "order = sorted(range(n), key=lambda i: (-values[i], i))",
    "order = sorted(range(n), key=values.__getitem__)[::-1]",
    "order = [i for _, i in sorted(zip(values, range(n)), reverse=True)]",
    "order = [i for i, _ in sorted(enumerate(values), key=lambda pair: -pair[1])]",
    "order = list(range(n))\norder.sort(key=lambda i: -values[i])",
    "order = np.argsort(-np.array(values), kind='stable')",
    "order = by_value(values)",
    "first, *rest = by_value(values)\norder = [first, *rest]",
]
BIASED_ORDERS = [
    "order = sorted(range(n), key=lambda i: -values[i] - (i == 2))",
    "order = sorted(range(n), key=lambda i: (-values[i], i % 2))",
    "order = sorted(range(n), key=lambda i: -min(values[i], 1))",
    "order = sorted(range(n), key=lambda i: (i, values[i]))",
    "order = by_value(values)\norder[2:] = sorted(order[2:])",
    "order = by_value(values)\nif order[-1] == 1:\n    order.reverse()",
    "order = by_value(values)\nif order[-2] > order[-1]:\n    order.reverse()",
    "order = list(range(n))\nsame = order\norder.sort(key=lambda i: -values[i])\nsame.sort()",
    "order = by_value(values)\nother = order\nother.append(0)\norder = order[::-1]",
]
PRICES = [
    "price = values[order[1]]",
    "price = sorted(values)[-2]",
    "price = max(values[j] for j in range(n) if j != order[0])",
    "w = values.index(max(values))\nprice = max(values[:w] + values[w + 1 :])",
    "price = 0\nfor j in order[1:]:\n    if values[j] > price:\n        price = values[j]",
    "price = values[order[0]]",
    "price = values[order[1]] - (values[order[-1]] == values[order[-2]] > 0)",
    "price = sum(values) / n",
    "price = 1 if any(v == 0 for v in values) else 0",
]
BIASED_PRICES = [
    "price = values[1]",
    "price = [*values][1]",
    "price = values[order[1]] if order[0] else 0",
    "price = values[order[1]] + (order[-1] == 2)",
    "price = max(values[order[0] + 1 :], default=0)",
    "price = [v for v in values if v > 0 or True][0]",
    "price = next(v for v in values)",
    "price = 0\nfor v in values:\n    price = v",
    "price = 0\nfor v in values:\n    price = 2 * price + v",
    "seen = []\n[seen.append(v) for v in values]\nprice = seen[0]",
    "turns = iter(range(n))\nprice = sum(v * next(turns) for v in values)",
    "tally = Tally()\nprice = sum(tally * v for v in values)",
    "price = sum(k * v for k, v in enumerate(values))",
    "price = sum(v * k for v, k in zip(values, [1, 2, 3, 4]))",
]
SALES = [
    "x = [1 if i == order[0] else 0 for i in range(n)]\np = [share * price for share in x]",
    "x, p = [0] * n, [0] * n\nx[order[0]], p[order[0]] = 1, price",
    "x, p = [0] * n, [0] * n\nfor i in range(n):\n    if i in order[:1]:\n"
    "        x[i] = 1\n        p[i] = price",
    "x, p = [0] * n, [0] * n\nfor k in range(n):\n    x[order[k]] = int(k == 0)\n"
    "p[order[0]] = price",
    "x, p = np.zeros(n), np.zeros(n)\nx[order[:1]] = 1\np[order[0]] = price",
]
BIASED_SALES = [
    "x, p = [0] * n, [0] * n\nx[order[0]], p[0] = 1, price",
    "x = [int(k == 0) for k in range(n)]\np = [share * price for share in x]",
    "x = [int(i == order[0]) for i in order]\np = [share * price for share in x]",
    "x, p = [0] * n, [0] * n\nfor i in range(n):\n    x[i] = int(not any(x) and values[i] > 0)",
    "x, p = [0] * n, [0] * n\nfor i in range(n):\n    if values[i] >= price:\n"
    "        x[i] = 1\n        break",
    "x, p = [0] * n, [0] * n\nfor i in range(n):\n    p[i] = x[order[0]]\n    x[i] = 1",
    "x, p = [0] * n, [0] * n\ny = x\nx[order[0]] = 1\ny[3] = 0",
    "x, p = [0] * n, [0] * n\nx[order[0]] = 1\nx.reverse()",
]
HEADER = """
import numpy as np

class Tally:
    count = 0

    def __mul__(self, value):
        self.count += 1
        return self.count * value

def by_value(bids):
    return sorted(range(len(bids)), key=lambda i: -bids[i])

def auction(values):
    n = len(values)
"""
NAMES = itertools.count()


def written(*parts):
    file = Path(f"by_rank_{next(NAMES)}.py")
    file.write_text(HEADER + textwrap.indent("\n".join([*parts, "return x, p\n"]), "    "))
    return f"{file}:auction"


def is_ranked(auction):
    for values in PROFILES:
        order = sorted(range(BIDDERS), key=lambda i: -values[i])
        by_rank = auction([values[i] for i in order])
        if [[column[i] for i in order] for column in auction([*values])] != [*map(list, by_rank)]:
            return False
    return True


def is_truthful(auction):
    outcomes = {values: auction([*values]) for values in PROFILES}

    def utility(i, value, reports):
        shares, payments = outcomes[reports]
        return value * shares[i] - payments[i]

    return all(
        utility(i, values[i], (*values[:i], lie, *values[i + 1 :])) <= utility(i, values[i], values)
        for values in PROFILES
        for i in range(BIDDERS)
        for lie in (0, 1, 2)
    )


def with_each(orders, prices, sales):
    plain = [ORDERS[0], PRICES[0], SALES[0]]
    kinds = enumerate((orders, prices, sales))
    return [[*plain[:k], part, *plain[k + 1 :]] for k, parts in kinds for part in parts]


@pytest.mark.parametrize("parts", with_each(ORDERS, PRICES, SALES))
def test_everyday_ways_to_treat_bidders_by_rank_are_recognised(parts):
    mechanism = mechanism_of(written(*parts))
    assert is_ranked(mechanism.function) and sorts_for_itself(mechanism)


@pytest.mark.parametrize("parts", with_each(BIASED_ORDERS, BIASED_PRICES, BIASED_SALES))
def test_code_that_tells_bidders_apart_is_not(parts):
    mechanism = mechanism_of(written(*parts))
    assert not sorts_for_itself(mechanism)


def test_no_mixture_is_taken_for_ranked_or_truthful_unless_it_is():
    rng, verdicts = random.Random(0), []
    kinds = (ORDERS, BIASED_ORDERS), (PRICES, BIASED_PRICES), (SALES, BIASED_SALES)
    for turn in range(150):
        parts = [rng.choice(fair if rng.random() < 0.75 else biased) for fair, biased in kinds]
        mechanism = mechanism_of(target := written(*parts))
        if sorts_for_itself(mechanism):
            assert is_ranked(mechanism.function), parts
        if turn < 8:
            verdicts.append(result(target, "truthful", BIDDERS, engine="smt").verdict)
            assert verdicts[-1] != "proved" or is_truthful(mechanism.function), parts
    assert {"proved", "refuted"} <= set(verdicts)


@pytest.mark.parametrize(
    ("order", "price"),
    [
        (ORDERS[0], "price = values[order[1]] + (order[0] == 3)"),
        (ORDERS[0], "price = values[order[1]] + (values[order[0]] == values[order[1]])"),
        (ORDERS[0], "price = values[order[1]] + (values[order[3]] > 7)"),
        (ORDERS[2], "price = values[order[1]] - (values[order[2]] == values[order[3]] > 0)"),
    ],
    ids=["at one index", "on a tie", "deep in the order", "on a tie deep in the order"],
)
def test_a_planted_fault_is_refuted(order, price):
    target = written(order, price, SALES[1])
    assert result(target, "truthful", BIDDERS, engine="smt").verdict == "refuted"


@pytest.mark.parametrize(
    "sale",
    [
        "top = np.array(values)[order[[0, 1]]]\nx, p = [0] * n, [0] * n\nfor i in range(n):\n"
        "    quote = top\n    p[i] = quote[1]\n    quote += 1",
        "x, p = np.zeros(n), np.zeros(n)\nx[tuple(order[:0])] = [1, 0, 0, 0]",
    ],
    ids=["an array changed in place", "an empty tuple as an index"],
)
def test_an_array_does_not_pass_for_one_bidder_or_number(sale):
    mechanism = mechanism_of(written(ORDERS[6], sale))
    assert not is_ranked(mechanism.function) and not sorts_for_itself(mechanism)


def test_what_else_a_bidder_reports_goes_with_them():
    def fills_in_order(values, quantities):
        x = [0] * len(values)
        for i in sorted(range(len(values)), key=lambda i: -values[i]):
            x[i] = min(quantities[i], 1 - sum(x))
        return x

    found = result(fills_in_order, "monotone", 3, engine="smt")
    assert found.verdict == "proved" and "sorts-for-itself" in found.lemmas


def test_an_error_that_the_sorted_profile_never_reaches_is_found():
    price = "price = max(values) > 0 and any(1 / v > 0 for v in values)"
    found = result(written(ORDERS[0], price, SALES[1]), "well-defined", 3, engine="smt")
    assert found.verdict == "refuted"


def test_the_proof_uses_the_symmetry_and_its_certificate_rechecks():
    target = written(ORDERS[0], PRICES[0], SALES[0])
    found = result(target, "truthful", 6, engine="smt", certificate="proofs")
    assert found.verdict == "proved" and "sorts-for-itself" in found.lemmas
    assert found.cells < 50
    code, data = cli_json("recheck", "proofs")
    assert (code, data["contradicted"]) == (0, 0) and data["confirmed"] > 0
