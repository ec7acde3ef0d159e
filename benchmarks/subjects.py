"""The mechanisms that are mutated, what they claim, and how to load them for a peer."""

import importlib.util
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import own_sorting
from hard_faults import WITNESSES

ROOT = Path(__file__).resolve().parent.parent
BIDDERS = 3
COINS = 2  # The most that a subject draws.
ALLOCATION = ("well-defined", "feasible", "monotone")
PAYMENTS = (*ALLOCATION, "truthful", "individually-rational", "no-subsidy")
FLOAT_PHI = (1 + 5**0.5) / 2


@dataclass(frozen=True)
class Subject:
    file: str
    name: str
    claims: tuple[str, ...] = PAYMENTS

    @property
    def source(self) -> str:
        """With imports that work from any folder."""
        text = (ROOT / self.file).read_text()
        text = text.replace("from ..", "from bidproof.mechanisms.")
        return text.replace("from .", "from bidproof.mechanisms.auctions.")


def _example(stem: str, claims: tuple[str, ...] = PAYMENTS) -> Subject:
    return Subject(f"examples/{stem}.py", f"{stem}_fixed", claims)


SECOND_PRICE = Subject("mechanisms/auctions/single_item.py", "second_price")
# No peer derives Myerson payments, so these two are held to their allocations' claims.
GOLDEN_RATIO, UNIFORM_PRICE = (
    Subject(f"mechanisms/auctions/{name}.py", name, (*ALLOCATION, "ratio"))
    for name in ("golden_ratio", "uniform_price")
)
SUBJECTS = (
    SECOND_PRICE,
    GOLDEN_RATIO,
    UNIFORM_PRICE,
    _example("charged_beyond_cash", (*PAYMENTS, "budget-feasible")),
    _example("demand_equals_supply"),
    _example("greedy_vcg"),
    _example("reserve_above_bid"),
    _example("rounding_up", ALLOCATION),
    _example("tied_second_price"),
    _example("tied_winners"),
    _example("zero_bid", (*PAYMENTS, "always-sells")),
)
# These charge nothing, and claim nothing about payments.
_ALLOCATING = ("lots_round_up_on_a_multiple", "dust_is_sold_twice", "last_wei_of_a_token")
HARD_FAULTS = tuple(
    Subject("benchmarks/hard_faults.py", name, ALLOCATION if name in _ALLOCATING else PAYMENTS)
    for name in WITNESSES
)


def on_one_list(name: str, n: int) -> tuple[Callable[[list[float]], Any], list[int]]:
    """A function of own_sorting.py on all the bids in a row, and -1 for each that is a cost."""
    function = getattr(own_sorting, name)
    if name == "trade_reduction":
        return lambda bids: function(bids[:n], bids[n:]), [1] * n + [-1] * n
    return function, [-1 if name == "procurement" else 1] * n


def saved(source: str) -> Path:
    file = Path(f"mutant_{os.getpid()}.py").resolve()
    file.write_text(source)
    return file


class OnFloats:
    """A subject with floats in place of bidproof's numbers, or ints if its bids are whole."""

    def __init__(self, subject: Subject, source: str) -> None:
        file = saved(source)
        spec = importlib.util.spec_from_file_location(file.stem, file)
        # Hypothesis draws on the constants of the modules that it finds loaded.
        module = sys.modules[file.stem] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        vars(module).update(real=float, PHI=FLOAT_PHI)
        self.function: Callable[..., Any] = getattr(module, subject.name)
        settings, code = self.function.__bidproof__, self.function.__code__
        self.claims, self.ranked = subject.claims, settings.ranked
        inputs = code.co_varnames[: code.co_argcount]
        self.has_budgets, self.has_coins = "budgets" in inputs, "rng" in inputs
        self.coins = [0.5] * COINS  # What `rng.random()` gives in each run. A peer may set them.
        self.whole = (
            settings.whole and settings.supply > 2**53
        )  # Floats would lose the last digits.
        self.number = number = int if self.whole else float
        self.supply, self.min_value = number(settings.supply), number(settings.min_value)
        self.max_value = settings.max_value and number(settings.max_value)
        self.ratio = settings.ratio and float(settings.ratio)

    def run(self, values: list[float], budgets: list[float]) -> tuple[list[float], list[float]]:
        """Shares and payments in the bidders' order. Payments are 0 if it returns none."""
        order = list(range(len(values)))
        if self.ranked:
            order.sort(key=lambda i: values[i], reverse=True)
        inputs = [values, budgets] if self.has_budgets else [values]
        rng = {"rng": SimpleNamespace(random=iter(self.coins).__next__)} if self.has_coins else {}
        result = self.function(*([column[i] for i in order] for column in inputs), **rng)
        columns = result if isinstance(result, tuple) else (result, [0.0] * len(result))
        if any(len(column) != len(values) for column in columns):
            raise ValueError("the outcome has the wrong length")
        shares, payments = ([column[order.index(i)] for i in sorted(order)] for column in columns)
        return shares, payments
