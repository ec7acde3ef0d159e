"""Which code is followed for any number of bidders, and where the rest ends a proof."""

import re
import time

import pytest
from crowd_programs import compiled, source_of

from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definitions import built_in_properties
from bidproof.smt.crowd.oracles import Solving
from bidproof.smt.crowd.prover import CrowdProver

NUMPY = "import numpy as np\n"


def doubt(body, prop="feasible", parameters="values", **settings):
    """None for a proof. Each cell is held against the function, and no case is called a breach."""
    pytest.importorskip("numpy")
    mechanism = Mechanism(compiled(source_of(body, parameters)), returns_payments=False)
    prover = CrowdProver(mechanism.with_settings(**settings), 1)
    answer = prover.prove(
        built_in_properties()[prop], Solving(time.time() + 6, 5), lambda case: True
    )
    return answer if isinstance(answer, str) else None


FEASIBLE = [
    "return [1 / n] * n",
    "return [1] + [0] * (n - 1)",
    "return tuple(int(i == values.index(min(values))) for i in range(n))",
    "winners = [i for i in range(n) if values[i] == max(values)]\n"
    "return [1 / len(winners) if i in winners else 0 for i in range(n)]",
    "x = [0] * n\nfor rank, i in enumerate(sorted(range(n), key=lambda i: -values[i])):\n"
    "    if rank < 3:\n        x[i] = F(1, 3)\nreturn x",
    "order = list(range(n))\norder.sort(key=values.__getitem__, reverse=True)\nx = [0] * n\n"
    "for i, share in zip(order, [0.5, 0.25]):\n    x[i] = share\nreturn x",
    "order = sorted(range(n), key=lambda i: -values[i])\nx = [0] * n\n"
    "for r in range(min(n, 1), n):\n    x[order[r]] = 1 / n\nreturn x",
    "x, sold = [], 0\nfor v in values:\n    if sold + v > 1:\n        break\n    x.append(v)\n"
    "    sold += v\nreturn x + [0] * (n - len(x))",
    "k, sold = 0, 0\nfor total in accumulate(values):\n    if total > 1:\n        break\n"
    "    k, sold = k + 1, total\n"
    "return [v if i < k else (1 - sold) / n for i, v in enumerate(values)]",
    "x = [0] * n\nfor i, v in enumerate(values):\n    if v > 2:\n        x[i] = 1\n"
    "        return x\nreturn x",
    "order = sorted(range(n), key=lambda i: (-values[i], i))\n"
    "return [0.5 if i in order[:2] else 0 for i in range(n)]",
    "best, *rest = sorted(range(n), key=lambda i: -values[i])\n"
    "return [int(i == best) for i in range(n)]",
    "total, x = 0, []\nfor v in values:\n    total += v\nfor v in values:\n"
    "    x.append(v / total if total else 0)\nreturn x",
    NUMPY + "x = np.zeros(n)\nx[np.argsort(values)[::-1][:2]] = 0.5\nreturn x",
    NUMPY + "v = np.array(values, dtype=float)\nreturn v / v.sum() if v.any() else np.zeros(n)",
    NUMPY + "x = np.zeros(n)\nx[np.argmax(values)] = 1\nreturn x",
    NUMPY + "x = np.zeros(n)\nx[np.argsort(-np.array(values))[0]] = 1\nreturn x",
    NUMPY + "v = np.asarray(values, dtype=float)\nreturn np.where(np.cumsum(v) <= 1, 1 / n, 0.0)",
    NUMPY + "top = np.array(values) == np.max(values)\nreturn top / np.count_nonzero(top)",
    NUMPY + "v = np.array(values, dtype=float)\nunread = v[:0] / 0\nreturn np.zeros(n)",
    NUMPY + "x = np.zeros(n)\nx[sorted(range(n), reverse=True)[0]] = 1\nreturn x",
    "def even(bids: list[float], count: int | None) -> 'Shares':\n    return [1 / n] * n\n"
    "return even(values, n)",
    "low, zeros = min(values), []\nfor v in values:\n    if v > 0:\n        break\n"
    "    zeros.append(v if v < low else 0)\nreturn [sum(zeros)] * n",
]


@pytest.mark.parametrize("body", FEASIBLE)
def test_these_forms_are_followed(body):
    assert doubt(body) is None


# Each oversells with enough bidders, and would be proved by a model that cut a corner.
OVERSOLD = [
    "return [F(1, 100)] * n",
    "return [1 if v == max(values) else 0 for v in values]",
    "return [2 if i == 1000 else 0 for i in range(n)]",
    "x = [0] * n\ny = x\ny[n - 1] = 2\nreturn x",
    "share = 0\nlate = (share for _ in values)\nshare = 2\nreturn list(late)",
    "shares = iter = (2 for _ in values)\nsum(shares)\nreturn [2 - 2 * sum(iter) / n] * n",
    "x = [0] * n\nfor i in range(n):\n    x[i] = x[i - 1] + F(1, 1000)\nreturn x",
    "x, share = [0] * n, 0\nfor i in range(n):\n    x[i] = share\n    share = 1\nreturn x",
    "x, total = [0] * n, F(1, 1000)\nfor i in range(n):\n    x[i] = total / n\n"
    "    total += total\nreturn x",
    "total = 0\nfor v in values:\n    if total < 50:\n        continue\n    total += 1\n"
    "return [2 * (total < n - 60)] * n",
    "x = [0] * n\ndef give(i):\n    x[i] = 1\n    return 0\n[give(i) for i in range(n)]\nreturn x",
    "x = [0] * n\ndef give(i):\n    x[i] = 1\nfor i in range(n):\n    x[i] = 0\n"
    "    [give(i) for _ in values]\nreturn x",
    "x = [0] * n\nfor i, last in zip(range(n)[::-1], x):\n    x[i] = last + 1 / n\nreturn x",
    "for last in values:\n    pass\nreturn [last] + [0] * (n - 1)",
    "if n <= 20:\n    return [0] * n\nw = values.index(max(values))\n"
    "return [2 * (1 - sum(1 / w for _ in values[:w]))] * n",
    "if n <= 20:\n    return [0] * n\nw, total = values.index(max(values)), 0\n"
    "for _ in values[:w]:\n    total += 1 / w\nreturn [2 * (1 - total)] * n",
    NUMPY + "x = np.where(np.ones(n) > 0, n**8, 0)\nreturn [0 if x[0] > 0 else 2] * n",
    NUMPY + "k = sum(np.maximum(v, 1.0) > 0 for v in values)\nreturn [0 if k**8 > 0 else 2] * n",
    NUMPY + "v, x = np.array(values, dtype=float), np.zeros(n)\nif n > 20:\n"
    "    x[v[::-1] >= 1] = 2\nreturn np.where(v >= 1, 0.0, x)",
    NUMPY + "v = np.array(values, dtype=float)\nif n <= 20:\n    return [0] * n\n"
    "x = np.full(n, sum(v[v > 100]))\nx[:] = 0.5\nreturn x - 0.5",
    NUMPY + "on = np.ones(n)[0] > 0\nreturn [sum([on], on) - 2.0 if n > 20 else 0] * n",
    NUMPY + "on = [np.ones(n)[0] > 0]\non[0] += on[0]\nreturn [on[0] - 2.0 if n > 20 else 0] * n",
    NUMPY + "x = np.zeros(n)\nview = x[:]\nview[0] = 2\nreturn x",
    NUMPY + "x = np.zeros(n)\nview = x[:]\nx[0] = 2\nreturn view",
    NUMPY + "x = np.zeros(n)\nsame = np.asarray(x)\nsame += 1\nreturn x",
    NUMPY + "v = np.array(values)\nreturn v / (1 + v.sum())",
    NUMPY + "v = np.array(values)\nfirst, ties = np.argsort(-v)[0], np.argmax(v)\n"
    "return [2 if first != ties else 0] * n",
]


@pytest.mark.parametrize("body", OVERSOLD)
def test_these_are_never_proved(body):
    assert doubt(body) is not None


@pytest.mark.parametrize(
    "body",
    [
        "unread = [1 / (i - 99) for i in range(n)]\nreturn [0] * n",
        "for v in values:\n    assert n < 500 or v > 0\nreturn [0] * n",
        "unread = sorted(values, key=lambda v: v if n < 70 or v else None)\nreturn [0] * n",
        "unread = sorted(values, key=lambda v: (v,) if n > 70 and v else v)\nreturn [0] * n",
        "return [0] * min(n, 80)",
        NUMPY + "x = np.zeros(n)\nif n > 20:\n    x += F(1, n)\nreturn x",
        "return [None if i == 40 else 0 for i in range(n)]",
    ],
)
def test_a_crash_that_needs_many_bidders_is_not_missed(body):
    assert doubt(body, "well-defined") is not None


FLOATS = NUMPY + "v = np.array(values, dtype=float)\n"
# On 300 bidders each raises an exception, or sets `wrong`, where exact numbers would not.
UNLIKE_EXACT_NUMBERS = [
    # numpy or a Fraction is met only within a sum, and the branch with the fault is a replay.
    "t = sum(np.maximum(v, 1.0) for v in values)\nif n > 29:\n"
    "    wrong = ((t >= 0) * n) ** 8 != n**8",
    "t = sum(F(1, 3) for v in values)\nif n > 29:\n    x = np.zeros(n)\n    x += t",
    # Python works out the annotations of an inner function.
    "def key(v: Sequence):\n    return v",
    "def key(v) -> int[3]:\n    return v",
    "x = [0]\ndef give():\n    x[0] = 1\ndef key(v: give()):\n    return v\nwrong = x[0]",
    # Arguments that the original does not take.
    "enumerate(values, None)",
    "np.array(values).astype()",
    "np.ones(n)[np.arange(n).astype(None)]",
    "[0] * -(n**8)",
    # A `while` keeps its counter's type, and works out its end each time.
    "k = np.sum(np.ones(n) > 0) - 1\nwhile k < n:\n    wrong = k**8 != int(k) ** 8\n    k += 1",
    "def count(len):\n    k, t = 0, 0\n    def len(x):\n        return 1 if t else n\n"
    "    while k < len(values):\n        t += 1\n        k += 1\n    return k\n"
    "wrong = count(0) != n",
    # numpy goes by types, whatever the items are.
    "np.minimum(np.arange(n), n**8)",
    "np.maximum(np.array(values), -(10**30))",
    "(np.ones(n) > 0) < 10**30",
    "(np.ones(n)[0] > 0) < 10**30",
    "wrong = sum(np.ones(n) > 0, 2**63 - 5) < 0",
    "wrong = sum(np.ones(n)[0] > 0 if i == 0 else n**7 for i in range(n)) < 0",
    FLOATS + "v[v[v < 0]]",
    FLOATS + "v[v[v < 0]] = 1.0",
    FLOATS + "-(v > 1)[v < 0]",
    FLOATS + "v[v < 0] & v[v < 0]",
    FLOATS + "v[v < 0] < 'a'",
    FLOATS + "len(v[v < 0] @ v[v < 0])",
    "values[np.sum(np.array([v for v in values if v < 0]))]",
    # The search for a loop's steps passes over a refusal, which must come again.
    "mixed, t = [(v,) if v > 1 else v for v in values], 0\nfor i in reversed(range(n)):\n"
    "    t += 1\n    unread = sorted(mixed)",
]


def on_large_crowds(fault):
    guard = "if n <= 20:\n    return [0] * n\nwrong = False\n"
    return f"{NUMPY}{guard}{fault}\nassert not wrong\nreturn [0] * n"


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("fault", UNLIKE_EXACT_NUMBERS)
def test_what_python_or_numpy_does_otherwise_ends_the_proof(fault):
    body = on_large_crowds(fault)
    assert "cannot be followed" in doubt(body, "well-defined")
    with pytest.raises((ArithmeticError, AssertionError, LookupError, NameError, TypeError)):
        compiled(source_of(body))([1, 2, 3] * 100)


def test_a_truth_value_of_numpys_is_no_reverse():
    body = on_large_crowds("sorted(values, reverse=np.max(values) > 1)")
    assert "`reverse`" in doubt(body, "well-defined")


def test_text_is_no_list_of_payments_even_where_they_are_derived():
    body = f"return ([0] * n, '{'a' * 21}') if n == 21 else [0] * n"
    assert "in the place of a list" in doubt(body, "well-defined", payments="myerson")


def test_numpy_on_whole_bids_ends_the_proof_wherever_it_is_met():
    body = NUMPY + "for v in values:\n    if np.maximum(v, 0) < 0:\n        break\nreturn [0] * n"
    assert "whole bids" in doubt(body, "well-defined", whole=True)


@pytest.mark.parametrize(
    ("statement", "what"),
    [
        ("seen = {v for v in values}", "`{v for v in values}`"),
        ("half = n // 2", "this operator"),
        ("low = round(values[0])", "a call of `round`"),
        ("values.pop()", "`.pop`"),
        ("while values[0] > 1: values[0] /= 2", "a `while`"),
        ("for v in values: best = v if v > n else best", "`best`, which is carried"),
    ],
)
def test_anything_else_ends_the_proof_at_its_line(statement, what):
    assert re.match(rf"<program .*>:6: {re.escape(what)}", doubt(f"{statement}\nreturn [0] * n"))


@pytest.mark.parametrize(
    ("parameters", "settings"),
    [
        ("values, quantities", {}),
        ("values", {"unit_demand": True}),
        ("values", {"slots": "1,0.5"}),
        ("values", {"min_value": -1}),
        ("values, reserve=1", {"for_all": "reserve"}),
    ],
)
def test_other_markets_get_no_proof(parameters, settings):
    assert "any number of bidders" in doubt("return [0] * n", "feasible", parameters, **settings)


def test_two_runs_share_only_the_coins_that_they_draw_alike():
    groups = "groups = [rng.choice('ST') for _ in range(n)]\n"
    sale = "return [1 / n if group == 'S' else 0 for group in groups]"
    shifted = "if max(values) > 1:\n    rng.choice('ST')\n"
    assert doubt(groups + sale, "monotone", "values, rng") is None
    assert doubt(shifted + groups + sale, "monotone", "values, rng") is not None
