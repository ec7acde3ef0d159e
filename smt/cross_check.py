"""Holds a cell against the untouched function, on one of its points."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from bidproof.exact import Real, Undecided, real
from bidproof.exact.escapes import Untraceable
from bidproof.mechanisms.bids import IllDefined, Outcome, Profile
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.case import Case, mapped
from bidproof.tracing.coins import Coins, NotEnumerable
from bidproof.tracing.run import Choices, Record, Unspecified
from bidproof.tracing.values.rounding import LAST_DIGITS, fits_a_float

from .explorer import Unclosed

MOST_ORDERS = 720
ROUNDING_MATTERS = "on some bids, the rounding of floats changes the outcome; see --floats"
# Rounding can tip a comparison, and so lead to any arithmetic error. It never causes these.
_NEVER_FROM_ROUNDING = (TypeError, AttributeError, NameError, ImportError)


@dataclass(frozen=True)
class _Scripted(Choices):
    """Takes the picks in `script`, and after them the first option, which it adds."""

    script: list[list[int]] = field(default_factory=list)

    def pick(self, options: int, earlier_picks: int) -> int:
        if earlier_picks == len(self.script):
            self.script.append([0, options])
        return self.script[earlier_picks][0]


def _in_every_order(
    mechanism: Mechanism, profile: Profile, coins: Coins, ints: bool
) -> Iterator[Outcome]:
    choices = _Scripted(ints, measures_rounding=True)
    for _ in range(MOST_ORDERS):
        yield mechanism.allocate(profile, coins, choices=choices)
        while choices.script and choices.script[-1][0] + 1 == choices.script[-1][1]:
            choices.script.pop()
        if not choices.script:
            return
        choices.script[-1][0] += 1


def cross_check(
    mechanism: Mechanism,
    profile: Profile,
    coins: Coins,
    formulas: Sequence[Real] | None,
    record: Record,
    ints: bool,
) -> bool:
    """`formulas` are the cell's, at this point. Raises Unclosed if the function does otherwise.

    False if rounding has to account for more than the last digits.
    """
    failure = None
    try:
        plain = mechanism.untouched(int if ints else float).allocate(profile, coins).numbers
    except IllDefined as error:
        plain, failure = None, error
    if plain is not None and plain == formulas:
        return True
    is_rounded = not mechanism.settings.whole and not all(map(fits_a_float, profile.numbers))
    may_be_rounding = failure is None or not isinstance(failure.__cause__, _NEVER_FROM_ROUNDING)
    for exact in _in_every_order(mechanism, profile, coins, ints):
        is_this_cell = record.unspecified <= {Unspecified.KIND} and (
            record.int_bids == exact.record.int_bids or not record.unspecified
        )
        if formulas is not None and is_this_cell and not _are_equal(exact.numbers, formulas):
            raise Unclosed(f"the function does not do what its trace does: {profile}")
        if exact.numbers == plain or _differ_by_rounding(exact, plain):
            return True
        if may_be_rounding and (is_rounded or exact.rounded or exact.record.may_tip):
            return exact.rounded or bool(exact.record.unspecified - {Unspecified.KIND})
    what = "does something else" if failure is None else str(failure)
    raise Unclosed(f"on plain numbers the function {what}, unlike its trace: {profile}")


def cross_check_beside(
    mechanism: Mechanism, profile: Profile, coins: Coins, record: Record
) -> None:
    """A solver gives points full of zeros, which hide a wrong price."""
    is_whole = mechanism.settings.whole or bool(record.int_bids)
    beside = mapped(Case(profile), lambda x: 2 * x + (3 if is_whole else 1.25)).profile
    # What goes wrong with the traced run there is another cell's to report.
    with contextlib.suppress(IllDefined, Untraceable, Undecided, NotEnumerable):
        is_fit = beside in mechanism.domain and all(map(fits_a_float, beside.numbers))
        if is_fit and not cross_check(mechanism, beside, coins, None, record, is_whole):
            record.notes[ROUNDING_MATTERS] = None


def _differ_by_rounding(exact: Outcome, plain: list[Real] | None) -> bool:
    if plain is None or not (exact.record.floats_would_round or not _fits(exact)):
        return False
    slack = LAST_DIGITS * exact.record.largest_rounded
    pairs = zip(exact.numbers, plain, strict=False)
    return all(math.isclose(a.approximate(), b.approximate(), abs_tol=slack) for a, b in pairs)


def _fits(outcome: Outcome) -> bool:
    """A result such as 0.1 is rounded, though no operation made it."""
    return all(real(x.approximate()) == x for x in outcome.numbers)


def _are_equal(first: Sequence[Real], second: Sequence[Real]) -> bool:
    try:
        return list(first) == list(second)
    except Undecided:
        return False
