"""What a property is: a function from a trial to the inequalities that must hold on it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from bidproof.exact import InputError, real
from bidproof.exact.escapes import Untraceable
from bidproof.mechanisms.domain import Range
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.mechanisms.settings import one_of
from bidproof.tracing.syntax import REFUSALS

from .misreports import ANY, RAISE, SHILL, TWO_NAMES
from .requirement import Requirement, broken
from .trial import Trial

NO_LIE = "the domain allows no misreport"


class Need(StrEnum):
    """What a mechanism must have for a property to be about anything."""

    PAYMENTS = "payments"
    BUDGETS = "budgets"  # The bidders', or the auctioneer's purse.
    BUYERS = "buyers"
    RATIO = "ratio"  # A claimed welfare ratio.
    RANDOMNESS = "randomness"


@dataclass(frozen=True)
class Lemma:
    """Where it applies, proofs of all the premises prove a property. A failed one says nothing."""

    name: str
    statement: str
    premises: tuple[Property, ...]
    applies: Callable[[Mechanism], bool]


@dataclass(frozen=True)
class Property:
    name: str
    definition: Callable[[Trial], Any]
    # One of the kinds in misreports.py.
    misreport: str | None = None
    needs: frozenset[Need] = frozenset()
    # It is about averages over the coins, and not about each way that they can fall.
    in_expectation: bool = False
    # Renumbering the bidders and their outcomes together changes nothing.
    anonymous: bool = False
    # If it holds for each of two raises in a row, it holds for their sum.
    transitive: bool = False
    # A breach is measured by low/high, not by their difference.
    relative: bool = False
    # It runs the function on floats, which no proof covers.
    on_floats: bool = False
    lemmas: tuple[Lemma, ...] = ()
    # It comes from `define_property`, so it is traced and trusted no more than a mechanism.
    is_users: bool = False
    # Whether a check that names no properties takes it, given that it has what it needs.
    by_default: Callable[[Mechanism], bool] | None = None

    def requirements(self, trial: Trial) -> list[Requirement]:
        """A user's definition is traced like a user's mechanism."""
        if self.is_users:
            program = trial.mechanism.program_of(self.definition)
            choices = trial.choices_in_a_proof()
            try:
                with program.tracing(choices):
                    return list(self._read(program.twin(self.definition)(trial)))
            except (Untraceable, *REFUSALS):
                if choices is not None:
                    raise
        return list(self._read(self.definition(trial)))

    def states_nothing(self, trial: Trial) -> bool:
        """As a loop over budgets that are not there does."""
        stated = self.definition(trial)
        return isinstance(stated, Iterator | list | tuple) and not list(_with_returned(stated))

    def _read(self, stated: Any) -> Iterator[Requirement]:
        """Whatever is not understood is an error, since passing over it could prove a falsehood."""
        if isinstance(stated, Requirement):
            yield stated
        elif _is_true_or_false(stated):
            if not stated:
                yield broken(f"{self.name} does not hold")
        elif isinstance(stated, Iterable) and not isinstance(stated, str | Mapping):
            for part in _with_returned(stated):
                yield from self._read(part)
        else:
            raise InputError(
                f"the property {self.name} gives a {type(stated).__name__}, "
                "not True, False or at_most(...)"
            )

    def why_vacuous(self, mechanism: Mechanism) -> str | None:
        """Why no function could break it with these inputs and this domain, if none could."""
        if Need.BUDGETS in self.lacking(mechanism):
            return f"{mechanism.name} takes no {'budgets' if mechanism.domain.buyer else 'purse'}"
        domain = mechanism.domain
        if self.misreport is None or set(mechanism.valuation_classes) != {"linear"}:
            return None
        if self.misreport in (TWO_NAMES, SHILL):
            return None
        if self.misreport == RAISE:
            misreported = [part for part in domain.parts.values() if part.is_price]
        else:
            misreported = [part for part in domain.parts.values() if part.is_private]
        return NO_LIE if all(_is_one_number(part.allowed) for part in misreported) else None

    def is_default_for(self, mechanism: Mechanism) -> bool:
        if self.on_floats or self.lacking(mechanism):
            return False
        return self.by_default is None or self.by_default(mechanism)

    def lacking(self, mechanism: Mechanism) -> set[Need]:
        """What this property needs and the mechanism does not have."""
        has = {
            Need.PAYMENTS: mechanism.has_payments,
            Need.BUDGETS: mechanism.has_budgets or mechanism.market.has_purse,
            Need.BUYERS: bool(mechanism.domain.buyer),
            Need.RATIO: mechanism.settings.ratio is not None,
            Need.RANDOMNESS: mechanism.is_randomised,
        }
        return {need for need in self.needs if not has[need]}


def _is_true_or_false(stated: Any) -> bool:
    """Python's bool, or numpy's."""
    if isinstance(stated, bool):
        return True
    return getattr(stated, "dtype", None) == "bool" and stated.ndim == 0


def _is_one_number(allowed: Range) -> bool:
    if allowed.high is None or not allowed.whole:
        return allowed.high == allowed.low
    lowest = math.ceil(allowed.low)
    return math.floor(allowed.high) == (lowest if real(lowest) in allowed else lowest + 1)


def _with_returned(parts: Iterable[Any]) -> Iterator[Any]:
    """A generator may also end with `return False`."""
    returned = yield from parts  # type: ignore[func-returns-value]
    if returned is not None:
        yield returned


def with_premises(properties: Iterable[Property]) -> Iterator[Property]:
    for prop in properties:
        yield prop
        for lemma in prop.lemmas:
            yield from with_premises(lemma.premises)


def built_in(name: str, needs: Iterable[Need] = (), **traits: Any) -> Callable[[Any], Property]:
    traits = {"anonymous": True, **traits}
    return lambda function: Property(name, function, needs=frozenset(map(Need, needs)), **traits)


def on_request(mechanism: Mechanism) -> bool:
    """For `by_default`."""
    return False


def define_property(name: str, *, misreport: str | None = None) -> Callable[[Any], Property]:
    """Makes a property of a function that takes a Trial.

    The function returns True or False, or yields `at_most(...)` requirements.
    """
    if not isinstance(name, str):
        raise InputError('define_property needs a name: @define_property("envy-free")')
    if misreport is not None:
        one_of(misreport, (RAISE, ANY), "kind of misreport")
    return lambda function: Property(name, function, misreport, is_users=True)
