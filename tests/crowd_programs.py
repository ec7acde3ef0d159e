"""Seeded programs in the forms that a proof for any number of bidders follows."""

import linecache
import random

HEADER = "from fractions import Fraction as F\nfrom itertools import accumulate\n\n"

# Each sets `w`, an index or None.
WINNERS = [
    "w = values.index(max(values))",
    "w = max(range(n), key=lambda i: (values[i], i))",
    "w = sorted(range(n), key=lambda i: -values[i])[0]",
    "w = sorted(enumerate(values), key=lambda pair: pair[1])[-1][0]",
    "w = min(range(n), key=values.__getitem__)",
    "w = next((i for i, v in enumerate(values) if v {above} {c}), None)",
    "w = next((i for i, t in enumerate(accumulate(values)) if t {above} {c}), None)",
    "w = {k} if n > {k} else None",
    "w = n - 1 if all(v {above} {c} for v in values) else None",
    "w = None\nfor i, v in enumerate(values):\n    if v {above} {c}:\n        w = i",
    "w, total = None, 0\nfor i in range(n):\n    total += values[i]\n"
    "    if total {above} {c}:\n        w = i\n        break",
    "k, total = 0, 0\nwhile k < n and {c} {above} total + values[k]:\n    total += values[k]\n"
    "    k += 1\nw = k if k < n else None",
]
PRICES = [
    "{c}",
    "values[w]",
    "max(values[:w] + values[w + 1 :], default=0)",
    "max([{c}] + [v for i, v in enumerate(values) if i != w])",
    "sorted(values)[-2] if n > 1 else 0",
    "min(values)",
    "F(1, 2) * values[w] if n < {k} + 2 else values[w] + 1",
    "sum(values) / n",
    "values[w] - sum(values[:w])",
    "len([v for v in values if v {above} {c}])",
    "{c} if any(v == 0 for v in values) else 0",
]
SALE = "x, p = [0] * n, [0] * n\nif w is not None:\n    x[w] = 1\n    p[w] = {price}\nreturn x, p"
# Each sets `x`.
SHARES = [
    "total = sum(values)\nx = [v / total if total else 0 for v in values]",
    "x = [v / (sum(values) + {c}) for v in values]",
    "x = [F({c}) / (n + {k}) for _ in values]",
    "x = [F(1, {k} + 1) if v {above} {c} else 0 for v in values]",
    "bids = [min(v, {c}) for v in values]\ntotal = sum(bids) + 1\nx = [b / total for b in bids]",
    "top = max(values)\nx = [F(1) / values.count(top) if v == top else 0 for v in values]",
    "x = [0] * n\nfor i in sorted(range(n), key=lambda i: values[i], reverse=True)[:2]:\n"
    "    x[i] = F(1, {c})",
    "x = []\nfor i, v in enumerate(values):\n    if i > {k}:\n        x.append(0)\n"
    "        continue\n    x.append(v / ({c} + v))",
    "x, left = [0] * n, F(1)\nfor i in range(n):\n    if values[i] / {c} {above} left:\n"
    "        x[i] = left\n        break\n    x[i] = values[i] / {c}\n    left -= x[i]",
    "x, sold = [0] * n, 0\nfor i in sorted(range(n), key=lambda i: -values[i]):\n"
    "    new = sold + F(1, {c})\n    if new > values[i] or new > 1:\n        break\n"
    "    x[i], sold = F(1, {c}), new",
    "x = [0] * (n - 1) + [values[0] / (1 + values[-1])]",
]
CHARGES = ["0", "s * v", "s * {c}", "s * v / 2"]


def compiled(source, name="auction"):
    """The function, with source that can be found."""
    filename, namespace = f"<program {hash(source)}>", {}
    linecache.cache[filename] = len(source), None, source.splitlines(keepends=True), filename
    exec(compile(source, filename, "exec", dont_inherit=True), namespace)
    return namespace[name]


def source_of(body, parameters="values"):
    lines = ["n = len(values)", *body.splitlines()]
    return f"{HEADER}def auction({parameters}):\n" + "".join(f"    {line}\n" for line in lines)


def generated(seed):
    """The seeds go through every winner and every share in turn."""
    chance = random.Random(seed)
    if seed % 2:
        charge = f"return x, [{chance.choice(CHARGES)} for s, v in zip(x, values)]"
        body = f"{SHARES[seed // 2 % len(SHARES)]}\n{charge}"
    else:
        sale = SALE.format(price=chance.choice(PRICES))
        body = f"{WINNERS[seed // 2 % len(WINNERS)]}\n{sale}"
    numbers = {"c": chance.randint(1, 3), "k": chance.randint(1, 4)}
    return source_of(body.format(above=chance.choice([">", ">="]), **numbers))
