"""Coins: single draws, and one draw for each bidder. Two runs share those that they draw alike."""

from __future__ import annotations

from typing import Any

from bidproof.exact import Real

from ..endings import Unsupported
from ..line import Lineup, Place
from .columns import Column
from .library import method
from .machine import Machine
from .numbers import number
from .store import plain


class Coins:
    """What `rng` is. The same odds in the same order read the same coins in the same way."""

    def __init__(self) -> None:
        self.drawn: tuple[Any, ...] = ()

    def next_draw(self, machine: Machine, odds: Any) -> tuple[Any, ...]:
        if machine.owner is not machine.outermost:
            raise Unsupported("a draw, other than `[rng.choice(...) for _ in range(n)]`,")
        machine.cell.memory["coins"] = True
        self.drawn += (odds,)
        return self.drawn


def _options(machine: Machine, given: Any) -> tuple[Any, ...]:
    options = machine.sequence(given)
    if not isinstance(options, tuple) or not options:
        raise Unsupported("a draw from a list of unknown length")
    return tuple(map(plain, options))


def _fallen(machine: Machine, coin: Any, options: tuple[Any, ...]) -> Any:
    if ("coin", coin) not in machine.cell.memory:
        machine.cell.memory["coin", coin] = machine.cell.choose(len(options))
    return options[machine.cell.memory["coin", coin]]


@method("choice", Coins)
def _choice(machine: Machine, coins: Coins, given: Any, /) -> Any:
    options = _options(machine, given)
    return _fallen(machine, coins.next_draw(machine, len(options)), options)


@method("choices", Coins)
def _choices(machine: Machine, coins: Coins, given: Any, /, weights: Any) -> Any:
    options = _options(machine, given)
    odds = tuple(number(weight).value for weight in _options(machine, weights))
    is_constant = all(isinstance(weight, Real) and weight >= 0 for weight in odds)
    if not is_constant or not any(odds) or len(odds) != len(options):
        raise Unsupported("a draw with these weights")
    return machine.box((_fallen(machine, coins.next_draw(machine, odds), options),))


def one_each(machine: Machine, coins: Coins, given: Any, column: Column) -> Column:
    """`[rng.choice(given) for _ in column]`."""
    crowd, options = machine.crowd, _options(machine, given)
    if not column.is_by_index or crowd.lineup is Lineup.RANKED:  # A lie could move the coins.
        raise Unsupported("a draw for each of some bidders, or in another order than their own,")
    draw = coins.next_draw(machine, f"{len(options)} each")

    def item(place: Place) -> Any:
        crowd.line  # noqa: B018  (ANYBODY has no coin.)
        return _fallen(machine, (draw, "liar" if place.run else place), options)

    return column.with_items(item)
