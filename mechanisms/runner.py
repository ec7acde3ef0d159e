"""A user's function with its settings, run the same way on exact and on symbolic numbers."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

from bidproof.exact import InputError, Real, Undecided, real
from bidproof.exact.escapes import Untraceable, Watch, escape
from bidproof.exact.places import place_of_error
from bidproof.exact.ring import Outgrown

from .bidset import Arbitrary
from .coins import Coins, FixedCoins, NotEnumerable
from .domain import Domain
from .guards import guarded
from .model import IllDefined, LazyColumn, Outcome, Profile
from .myerson import Area
from .optimum import TooHard
from .rng import Rng
from .settings import Settings, declared
from .shims import Shims
from .signature import Signature, finite_numbers, read_result
from .survey import Survey
from .valuations import Linear

SEED_ZERO = FixedCoins()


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
        self.signature = Signature.of(function)
        self.parameters = self.signature.typed(settings.parameters)
        self.has_budgets = "budgets" in self.signature.inputs
        self.takes_valuations = "values" not in self.signature.inputs
        self.myerson = settings.payments == "myerson"
        self.private_budgets = self.has_budgets and settings.budgets == "private"
        if self.takes_valuations and (settings.ranked or self.myerson):
            raise InputError("ranked rules and Myerson payments need a `values` parameter")
        self._condition = self._helper(settings.condition, "condition")
        self._price = self._helper(settings.price, "price")
        self.domain = Domain.of(settings, self.has_budgets, self._condition and self._meets)
        self._area = lru_cache(maxsize=64)(self._new_area)
        self._uses_floats = False
        if settings.validate is not None:
            try:
                settings.validate(**{**self.signature.defaults, **self.parameters})
            except ValueError as error:
                raise InputError(f"{self.name}: {error}") from None

    def __reduce__(self) -> tuple[Any, ...]:
        return Mechanism, (self.function, self.settings, self.target, self.returns_payments)

    def _helper(self, function: Any, option: str) -> Signature | None:
        signature = function and Signature.of(function, needs_bids=False)
        if signature and not {*signature.inputs} <= {*self.signature.inputs} - {"rng"}:
            raise InputError(f"`{option}` can take only the bids that {self.name} takes")
        return signature or None

    @cached_property
    def survey(self) -> Survey:
        condition = [self.settings.condition] if self.settings.condition else []
        return Survey(self.function, *condition, *self.parameters.values())

    @cached_property
    def _shims(self) -> Shims:
        return Shims(self.survey)

    @cached_property
    def on_floats(self) -> Mechanism:
        """The same mechanism, handed plain floats and no stand-ins but for its coins."""
        twin = self.with_settings()
        twin.domain, twin._uses_floats = self.domain, True
        return twin

    def with_settings(self, **changes: Any) -> Mechanism:
        settings = self.settings.updated(**changes)
        twin = Mechanism(self.function, settings, self.target, self.returns_payments)
        if not changes.keys() & {"parameters", "condition"}:  # These can bring code of their own.
            twin.survey = self.survey
        return twin

    @property
    def is_randomised(self) -> bool:
        controlled = self.survey.draws_globally and not self.survey.has_own_randomness
        return controlled or "rng" in self.signature.inputs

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
            if not isinstance(bid.value, Real) or not isinstance(bid.budget, Real | None):
                escape("a Myerson payment is an integral, which the solver cannot take")
            make = self._area if isinstance(coins, FixedCoins) else self._new_area
            area = make(profile.with_bid(bidder, bid.with_value(0)), bidder, coins)
            return bid.value * outcome.allocation[bidder] - area.up_to(bid.value)

        # Each payment is an integral, and most properties read one of them or none.
        payments = LazyColumn(len(profile), payment)
        return replace(outcome, payments=payments)

    def _new_area(self, others: Profile, bidder: int, coins: Coins) -> Area:
        def share_at(value: Any) -> Any:
            profile = others.with_bid(bidder, others.bids[bidder].with_value(value))
            return self.allocate(profile, coins).allocation[bidder]

        return Area(share_at, self.domain.values.low, self.settings.supply)

    def allocate(
        self,
        profile: Profile,
        coins: Coins = SEED_ZERO,
        *,
        presorted: bool = False,
        arbitrary: Arbitrary | None = None,
    ) -> Outcome:
        """What the function itself returns, in the bidders' order."""
        if presorted or not self.settings.ranked:
            return self._call_or_fall_back(profile, coins, arbitrary)
        order = ranking(profile)
        ranked = Profile(tuple(profile.bids[i] for i in order))
        outcome = self._call_or_fall_back(ranked, coins, arbitrary)
        ranks = sorted(range(len(order)), key=order.__getitem__)
        return replace(
            outcome,
            allocation=[outcome.allocation[rank] for rank in ranks],
            payments=outcome.payments and [outcome.payments[rank] for rank in ranks],
        )

    def _call_or_fall_back(
        self, profile: Profile, coins: Coins, arbitrary: Arbitrary | None
    ) -> Outcome:
        """Code that fails on exact numbers only because they are not floats is run on floats."""
        watch = Watch()
        try:
            return self._call(profile, coins, arbitrary, watch)
        except IllDefined as failure:
            foreign = watch.rounded or self.survey.suspects or self.survey.uses_numpy
            refused = foreign or isinstance(failure.__cause__, TypeError | AttributeError)
            if self._uses_floats or not refused or not _is_concrete(profile):
                raise
            return self.on_floats._call(profile, coins, None, Watch())

    def _call(
        self,
        profile: Profile,
        coins: Coins,
        arbitrary: Arbitrary | None,
        watch: Watch,
    ) -> Outcome:
        floats = self._uses_floats
        if floats and not _is_concrete(profile):
            escape("a bid is turned into a float")
        rng = Rng(coins, floats)
        inputs = self._inputs(profile) | {"rng": rng}
        with watch:
            try:
                with self._shims.installed(rng, arbitrary, floats), self._guard(profile):
                    result = self.signature.call(inputs, self.parameters)
            except (Undecided, TooHard, Untraceable, Outgrown, NotEnumerable, KeyboardInterrupt):
                raise
            except BaseException as error:
                where = place_of_error(error)
                what = f"raises {type(error).__name__}{f' at {where}' if where else ''}: {error}"
                raise IllDefined(what.rstrip(": ")) from error
            shares, payments = read_result(result, len(profile))
            if self.myerson:
                payments = None
            elif self.returns_payments not in (None, payments is not None):
                raise IllDefined(
                    f"returns {'no ' * self.returns_payments}payments, unlike on other profiles"
                )
            return Outcome(
                finite_numbers(shares, "share"),
                payments and finite_numbers(payments, "payment"),
                rng._draws,
                floats or watch.rounded or self.survey.uses_float_library,
                watch.noisy_float,
            )

    def _guard(self, profile: Profile) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext() if _is_concrete(profile) else guarded(self.survey)

    def _inputs(self, profile: Profile) -> dict[str, Any]:
        same: dict[float, float] = {}  # Equal floats are one object, as they may be for the user.

        def handed(numbers: Sequence[Real]) -> list[Any]:
            if not self._uses_floats:
                return list(numbers)
            plain = (int(x) if self.settings.whole else x.approximate() for x in numbers)
            return [same.setdefault(x, x) for x in plain]

        return {
            "valuations": profile.valuations,
            "values": None if self.takes_valuations else handed(profile.values),
            "budgets": handed(profile.budgets or ()),
        }

    def _meets(self, profile: Profile) -> bool:
        assert self._condition is not None
        try:
            with Watch(), self._shims.installed(Rng(SEED_ZERO), None, False), self._guard(profile):
                return bool(self._condition.call(self._inputs(profile), self.parameters))
        except Undecided:
            raise
        except Exception as error:
            where = place_of_error(error)
            raise InputError(f"{where}: the domain's condition raises {error!r}") from None

    def hinted_price(self, profile: Profile) -> Real | None:
        """The price that the mechanism suggests for bounding the optimum. Nothing trusts it."""
        if self._price is None:
            return None
        if self.settings.ranked:
            profile = Profile(tuple(profile.bids[i] for i in ranking(profile)))
        try:
            return real(self._price.call(self._inputs(profile), self.parameters))
        except Exception:
            return None


def ranking(profile: Profile) -> list[int]:
    """The bidders by falling value, with ties to the lower index."""
    return sorted(range(len(profile)), key=profile.values.__getitem__, reverse=True)


def _is_concrete(profile: Profile) -> bool:
    return all(
        isinstance(bid.budget, Real | None)
        and (not isinstance(bid.valuation, Linear) or isinstance(bid.value, Real))
        for bid in profile.bids
    )
