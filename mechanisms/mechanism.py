"""A user's function with its settings, run the same way on exact and on symbolic numbers."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from bidproof.exact import InputError, Real, real
from bidproof.exact.escapes import Escape, Untraceable, escape
from bidproof.tracing.coins import Coins, FixedCoins
from bidproof.tracing.language import TRUSTED_MODULES
from bidproof.tracing.other_python import OtherPython
from bidproof.tracing.program import Program
from bidproof.tracing.rng import Rng
from bidproof.tracing.run import Choices, Run, Unspecified

from .bids import IllDefined, LazyColumn, Outcome, Profile
from .calling import Call, Read, refusal_in
from .markets import market_of
from .myerson import Area
from .optimum import optimum
from .parameters import fixed_parameters, market_inputs, validate_with
from .settings import Settings, declared
from .signature import Signature, bundles, finite_numbers, read_result
from .valuations import Linear

TRUSTED_MODULES.update(part.__module__ for part in (Profile, Linear, optimum))
SEED_ZERO = FixedCoins()
# In so many ways a function is run where Python leaves an order open.
ORDERS = 4


class Mechanism:
    def __init__(
        self,
        function: Callable[..., Any],
        settings: Settings | None = None,
        target: str | None = None,
        returns_payments: bool | None = None,
    ) -> None:
        self.function = function
        self.settings = settings = settings or declared(function)
        self.name: str = settings.name or getattr(function, "__name__", type(function).__name__)
        self.target = target  # How the command line names it, if it can.
        # Once known, a run that returns the other shape is ill-defined.
        self.returns_payments = returns_payments
        self.signature = Signature.of(function, settings)
        self.parameters = fixed_parameters(self.name, self.signature, settings)
        self.has_budgets = "budgets" in self.signature.inputs
        self.takes_valuations = not {"values", "costs"} & {*self.signature.inputs}
        self.myerson = settings.payments == "myerson"
        self.private_budgets = self.has_budgets and settings.budgets == "private"
        if self.takes_valuations and (settings.ranked or self.myerson):
            raise InputError("ranked rules and Myerson payments need a `values` parameter")
        self._condition = self._helper(settings.condition, "condition")
        self._price = self._helper(settings.price, "price")
        fixed = {**self.signature.defaults, **self.parameters}
        self.market = market_of(self.name, market_inputs(self.signature, settings), settings, fixed)
        self.domain = replace(
            self.market.domain, condition=self.meets_condition if self._condition else None
        )
        self._area = lru_cache(maxsize=64)(self._new_area)
        self._choices = Choices()
        self._plain_kind: type | None = None  # If set, it is run untouched on such numbers.
        self._variants: dict[object, Mechanism] = {}
        self.other_pythons: dict[object, OtherPython] = {}
        self._programs: dict[Callable[..., Any], Program] = {}
        if settings.validate is not None:
            try:
                validate_with(settings.validate, fixed, settings, self.domain)
            except ValueError as error:
                raise InputError(f"{self.name}: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        return Mechanism, (self.function, self.settings, self.target, self.returns_payments)

    def _helper(self, function: Any, option: str) -> Signature | None:
        if function is None:
            return None
        signature = self.signature.of_helper(function, self.parameters)
        bids = set(self.signature.inputs) - {"rng"}
        if not bids.issuperset(signature.inputs):
            raise InputError(f"`{option}` can take only the bids that {self.name} takes")
        return signature

    @cached_property
    def program(self) -> Program:
        """Made on first use, from the code and the constants as they are then."""
        condition = [self.settings.condition] if self.settings.condition else []
        return Program(self.function, *condition, *self.parameters.values())

    def program_of(self, function: Callable[..., Any]) -> Program:
        """For other code of the user's that is checked along with it."""
        if function not in self._programs:
            self._programs[function] = Program(function)
        return self._programs[function]

    @property
    def constants(self) -> set[float]:
        """The sizes of the numbers in its code."""
        return self.program.world.numbers

    def untouched(self, kind: type) -> Mechanism:
        """The same mechanism, not traced, and handed bids of this type."""
        return self._variant(kind, Choices())

    @property
    def on_floats(self) -> Mechanism:
        return self.untouched(float)

    def choosing(self, choices: Choices) -> Mechanism:
        """The same mechanism, with what Python leaves open settled in another way."""
        return self._variant(None, choices)

    def _variant(self, kind: type | None, choices: Choices) -> Mechanism:
        if (kind, choices) not in self._variants:
            twin = self._variants[kind, choices] = copy.copy(self)
            twin._plain_kind, twin._choices = kind, choices
        return self._variants[kind, choices]

    def __copy__(self) -> Mechanism:
        twin = Mechanism.__new__(Mechanism)
        vars(twin).update(vars(self), program=self.program)
        return twin

    def with_settings(self, **changes: Any) -> Mechanism:
        settings = self.settings.updated(**changes)
        twin = Mechanism(self.function, settings, self.target, self.returns_payments)
        if not changes.keys() & {"parameters", "condition"}:  # These can bring code of their own.
            twin.program = self.program
        return twin

    @property
    def is_randomised(self) -> bool:
        return self.program.world.draws or "rng" in self.signature.inputs

    @property
    def has_payments(self) -> bool:
        return self.myerson or self.returns_payments is not False

    @property
    def valuation_classes(self) -> tuple[str, ...]:
        return self.settings.valuations if self.takes_valuations else ("linear",)

    def run(self, profile: Profile, coins: Coins = SEED_ZERO) -> Outcome:
        """The outcome, with payments derived if need be. Raises IllDefined."""
        outcome = self.allocate(profile, coins)
        if not self.myerson:
            return outcome

        def payment(bidder: int) -> Real:
            bid = profile.bids[bidder]
            own = [*bid.numbers.values(), *dict(profile.public).values()]
            if not all(isinstance(number, Real) for number in own):
                escape("a Myerson payment is an integral, which the solver cannot take")
            area = self._area_like(outcome, profile, bidder, coins)
            paid = bid.value * outcome.allocation[bidder] - area.up_to(bid.value)
            outcome.record.is_estimate |= not area.is_exact_up_to(bid.value)
            return paid

        # Each payment is an integral, and most properties read one of them or none.
        payments = LazyColumn(len(profile), payment)
        return replace(outcome, payments=payments)

    def _area_like(self, outcome: Outcome, profile: Profile, bidder: int, coins: Coins) -> Area:
        """Over runs that settle open orders as this outcome's did. Only traced runs give areas."""
        bid = profile.bids[bidder]
        others = profile.with_bid(bidder, bid.with_value(0))
        make = self._area if isinstance(coins, FixedCoins) else self._area.__wrapped__
        if self._plain_kind is None:
            return make(others, bidder, coins, self._choices.way)

        def share_at(value: Real) -> Real:
            moved = profile.with_bid(bidder, bid.with_value(value))
            return self.on_floats.allocate(moved, coins).allocation[bidder]

        for way in range(ORDERS):
            area = make(others, bidder, coins, way)
            area.up_to(bid.value)
            if not area.meets_an_open_order or area.follows(share_at, bid.value):
                return area
        outcome.record.is_of_another_order = True
        return area

    def _new_area(self, others: Profile, bidder: int, coins: Coins, way: int) -> Area:
        rule = self.choosing(Choices(way=way)) if way else self

        def share_at(value: Any) -> Any:
            profile = others.with_bid(bidder, others.bids[bidder].with_value(value))
            outcome = rule.allocate(profile, coins)
            area.meets_an_open_order |= bool(outcome.record.unspecified - {Unspecified.KIND})
            return outcome.allocation[bidder]

        area = Area(share_at, self.domain.values.low, self.market.supply(others))
        return area

    def allocate(
        self,
        profile: Profile,
        coins: Coins = SEED_ZERO,
        *,
        presorted: bool = False,
        choices: Choices | None = None,
    ) -> Outcome:
        """What the function itself returns, in the bidders' order.

        With `choices`, the run is traced or raises Untraceable. Without, it may be run untouched.
        """
        if presorted or not self.settings.ranked:
            outcome: Outcome = self._call(
                self.signature, profile, coins, choices, self._reader(profile)
            )
            return outcome
        order = ranking(profile)
        ranked = profile.with_bids(profile.bids[i] for i in order)
        outcome = self.allocate(ranked, coins, presorted=True, choices=choices)
        ranks = sorted(range(len(order)), key=order.__getitem__)
        return replace(
            outcome,
            allocation=[outcome.allocation[rank] for rank in ranks],
            payments=outcome.payments and [outcome.payments[rank] for rank in ranks],
        )

    def _call(
        self,
        signature: Signature,
        profile: Profile,
        coins: Coins,
        choices: Choices | None,
        read: Read,
    ) -> Any:
        draws = self.is_randomised and signature is self.signature
        call = Call(signature, self.parameters, self.program, self.settings.whole, draws)
        if self._plain_kind is not None and choices is None:
            return self._call_untouched(call, profile, coins, self._plain_kind, read)
        try:
            return call.traced(profile, coins, choices or self._choices, read)
        except Untraceable as untraceable:
            if choices is not None:
                raise
            stop: Escape | None = untraceable.escape
        except IllDefined as failure:
            stop = refusal_in(failure)
            if choices is not None or stop is None:
                raise
            if _is_concrete(profile):  # If plain numbers fail too, the fault is the function's.
                kind = int if self._choices.ints else float
                self._call_untouched(call, profile, coins, kind, _noting(stop, read))
        return self._fall_back(call, profile, coins, _noting(stop, read))

    def _fall_back(self, call: Call, profile: Profile, coins: Coins, read: Read) -> Any:
        """Untouched code keeps exact numbers exact if it can, and is given floats if it cannot."""
        if not self.program.uses_arrays and not self._choices.ints:
            try:
                return call.untouched(profile, coins, Real, read)
            except IllDefined:
                pass
        return self._call_untouched(
            call, profile, coins, int if self._choices.ints else float, read
        )

    @staticmethod
    def _call_untouched(call: Call, profile: Profile, coins: Coins, kind: type, read: Read) -> Any:
        if not _is_concrete(profile):
            escape("a bid is turned into a float")

        def read_plain(result: Any, run: Run, rng: Rng) -> Any:
            run.rounded |= kind is not Real
            return read(result, run, rng)

        return call.untouched(profile, coins, kind, read_plain)

    def _reader(self, profile: Profile) -> Read:
        goods = self.market.goods

        def read(result: Any, run: Run, rng: Rng) -> Outcome:
            shares, payments = read_result(result, profile, goods)
            if self.myerson:
                payments = None
            elif self.returns_payments and payments is None:
                raise IllDefined("returns no payments, unlike on other profiles")
            elif self.returns_payments is False and payments is not None:
                raise IllDefined("returns payments, unlike on other profiles")
            allocation = bundles(shares, goods) if goods else finite_numbers(shares, "share")
            paid = None if payments is None else finite_numbers(payments, "payment")
            return Outcome(allocation, paid, rng._draws, run.rounded, run.noisy_float, run.record)

        return read

    def meets_condition(self, profile: Profile, choices: Choices | None = None) -> bool:
        if self._condition is None:
            return True
        try:
            meets = self._call(self._condition, profile, SEED_ZERO, choices, lambda x, *_: bool(x))
        except IllDefined as error:
            raise InputError(f"the domain's condition {error}") from None
        return bool(meets)

    def hinted_price(self, profile: Profile) -> Real | None:
        """The price that the mechanism suggests for bounding the optimum. Nothing trusts it."""
        if self._price is None:
            return None
        if self.settings.ranked:
            profile = profile.with_bids(profile.bids[i] for i in ranking(profile))
        try:
            bids = {"valuations": profile.valuations, "budgets": profile.budgets}
            values = None if self.takes_valuations else profile.values
            return real(self._price.call({**bids, "values": values}, self.parameters))
        except Exception:
            return None


def _noting(stop: Escape | None, read: Read) -> Read:
    def noted(result: Any, run: Run, rng: Rng) -> Any:
        run.record.stop = stop
        return read(result, run, rng)

    return noted


def ranking(profile: Profile) -> list[int]:
    """The bidders by falling value, with ties to the lower index."""
    return sorted(range(len(profile)), key=profile.values.__getitem__, reverse=True)


def _is_concrete(profile: Profile) -> bool:
    return all(isinstance(number, Real) for number in profile.numbers)
