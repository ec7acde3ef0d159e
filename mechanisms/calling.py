"""Calls a user's function on a profile: as its traced twin, or untouched on plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bidproof.exact import Real, Undecided
from bidproof.exact.escapes import Escape, Untraceable
from bidproof.exact.real import Rational
from bidproof.exact.ring import Outgrown
from bidproof.exact.symbolic import Symbolic
from bidproof.tracing.coins import Coins, NotEnumerable
from bidproof.tracing.numpy_draws import styled
from bidproof.tracing.places import place_of_error
from bidproof.tracing.program import Program
from bidproof.tracing.rng import Rng
from bidproof.tracing.run import Choices, Run, can_be_int, current
from bidproof.tracing.syntax import REFUSALS
from bidproof.tracing.values import scalar
from bidproof.tracing.values.text import sample_of, written

from .bids import Bid, IllDefined, Profile
from .optimum import TooHard
from .signature import Signature

Read = Callable[[Any, Run, Rng], Any]  # Takes the function's result apart, while the run lasts.
_NOT_THE_FUNCTIONS = (Undecided, TooHard, Untraceable, Outgrown, NotEnumerable, KeyboardInterrupt)


@dataclass(frozen=True)
class Call:
    signature: Signature
    parameters: Mapping[str, Any]
    program: Program
    is_whole: bool
    is_randomised: bool

    def traced(self, profile: Profile, coins: Coins, choices: Choices, read: Read) -> Any:
        """Raises Untraceable if the run leaves the language."""
        rng = Rng(coins, _traced_number)
        with self.program.tracing(choices, rng if self.is_randomised else None) as run:
            run.inputs = lambda: _at_point(profile)
            inputs = self._inputs(profile, rng, lambda bid: scalar.bid(bid, self.is_whole))
            with _blaming_the_function():
                result = self._call(inputs, self.program.twin, _traced_number)
                return read(result, run, rng)

    def untouched(self, profile: Profile, coins: Coins, kind: type, read: Read) -> Any:
        """Bids come as `kind`: float, Fraction or Real, or as int where they are whole."""
        same: dict[Any, Any] = {}  # Equal floats are one object, as they may be for the user.

        def handed(bid: Any) -> Any:
            if kind is Real:
                return bid
            if self.is_whole or kind is int and can_be_int(bid):
                return int(bid)
            number = _plain_number(bid, kind)
            return same.setdefault(number, number)

        def constant(number: Any, wanted: type) -> Any:
            if wanted is not float or kind is float or kind is int:
                return _plain_number(number, wanted) if isinstance(number, Real) else number
            return number if kind is Real else _plain_number(number, kind)

        rng = Rng(coins, constant)
        with Run(rng=rng) as run, _blaming_the_function():
            run.is_plain, run.inputs = True, lambda: _at_point(profile)
            inputs = self._inputs(profile, rng, handed)
            return read(self._call(inputs, self.program.untouched, constant), run, rng)

    def _inputs(self, profile: Profile, rng: Rng, hand: Callable[[Any], Any]) -> dict[str, Any]:
        """Every number of the profile goes through `hand`: the values first, then the budgets."""

        def handed(entry: Any) -> Any:
            return list(map(handed, entry)) if isinstance(entry, list) else hand(entry)

        public = dict(profile.public)
        inputs: dict[str, Any] = {
            "valuations": profile.valuations,
            "rng": styled(rng, self.signature.declared_rng),
        }
        for name in sorted(self.signature.inputs, key=lambda name: name != "values"):
            if name not in inputs:
                inputs[name] = handed(public[name] if name in public else profile.column(name))
        return inputs

    def _call(
        self,
        inputs: dict[str, Any],
        counterpart: Callable[[Any], Any],
        number: Callable[[Any, type], Any],
    ) -> Any:
        def handed(value: Any, default: Any) -> Any:
            """A number that was set from outside is of the type of its default."""
            if isinstance(value, list) and any(isinstance(part, Real) for part in value):
                example = default[0] if isinstance(default, list | tuple) and default else None
                return [handed(part, example) for part in value]
            if not isinstance(value, Real) or isinstance(default, Real):
                return counterpart(value)
            if default is None and value.is_integer():
                return int(value)
            return number(value, type(default) if type(default) in (Fraction, Decimal) else float)

        defaults = self.signature.defaults
        parameters = {name: handed(x, defaults.get(name)) for name, x in self.parameters.items()}
        for name in self.signature.positional:
            if name in defaults and name not in parameters:
                parameters[name] = counterpart(defaults[name])
        function = counterpart(self.signature.function)
        return replace(self.signature, function=function).call(inputs, parameters)


def _at_point(profile: Profile) -> Profile:
    """For symbolic bids, the point that the trace is following."""

    def number(bid: Any) -> Any:
        return bid._tracer.value_of(bid) if isinstance(bid, Symbolic) else bid

    def concrete(bid: Bid) -> Bid:
        for part, x in bid.numbers.items():
            bid = bid.with_number(part, number(x))
        return bid

    public = tuple((name, number(x)) for name, x in profile.public)
    return Profile(tuple(map(concrete, profile.bids)), public)


def _traced_number(number: Any, kind: type) -> Any:
    return scalar.Scalar(number, scalar.Kind(kind), from_bid=not isinstance(number, Real))


def _plain_number(number: Real, kind: type) -> Any:
    if kind is float or kind is int:
        return number.approximate()
    fraction = number.bounds()[0] if isinstance(number, Rational) else Fraction(number.decimal())
    return kind(fraction.numerator) / fraction.denominator


@contextmanager
def _blaming_the_function() -> Iterator[None]:
    try:
        yield
    except _NOT_THE_FUNCTIONS:
        raise
    except IllDefined as malformed:
        malformed.record = current().record
        raise
    except BaseException as error:
        where = place_of_error(error)
        what = f"raises {type(error).__name__}" + (f" at {where}" if where else "")
        failure = IllDefined(f"{what}: {sample_of(written(str, error))}".rstrip(": "))
        failure.record = current().record
        raise failure from error


def refusal_in(failure: IllDefined) -> Escape | None:
    """An error that may be a library's refusal of an exact number, and no fault of the function."""
    if not isinstance(failure.__cause__, REFUSALS):
        return None
    return Escape(f"on exact numbers the function {failure}")
