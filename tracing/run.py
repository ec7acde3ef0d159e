"""One traced run: what Python leaves open in it, and what it came to rely on."""

from __future__ import annotations

import enum
import random
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from bidproof.exact import Real
from bidproof.exact.escapes import Escape, Untraceable, Watch, current_watch
from bidproof.exact.number import Number

from .places import place_of_error, place_of_frame
from .state import SharedState

# Unless bids are declared whole, one that arrives as an int is one that a float could hold too.
LARGEST_INT_BID = 2**53


class Unspecified(enum.Enum):
    """What the bids do not settle."""

    KIND = "whether a bid is an int or a float"
    ORDER = "the order of a set"
    HASH_SEED = "the order of a set of text or objects"
    PROCESSOR = "the order in which numpy leaves ties or a partition"
    IDENTITY = "whether equal numbers are one object"
    ZERO_SIGN = "the sign of a float zero"
    LOG_LEVEL = "the level of a logger"


@dataclass(frozen=True)
class Choices:
    """Settles what is unspecified, in one way. The prover has choices that try every way."""

    ints: bool = False  # Whole bids arrive as ints.
    way: int = 0  # 0 takes the first option each time, 1 the last, and any other is a seed.
    measures_rounding: bool = False  # It costs time, so only a comparison with floats asks for it.
    covers_a_cell: ClassVar[bool] = False  # One run stands for many bids.

    def pick(self, options: int, earlier_picks: int) -> int:
        if self.way < 2:
            return self.way * (options - 1)
        return random.Random(self.way * 1009 + earlier_picks).randrange(options)

    def are_ints(self, bids: Mapping[int, Number], run: Run) -> bool:
        return self.ints and all(map(can_be_int, bids.values()))


def can_be_int(bid: object) -> bool:
    return isinstance(bid, Real) and bid.is_integer() and abs(bid) <= LARGEST_INT_BID


@dataclass
class Record:
    """What a run relied on, besides its bids and coins."""

    unspecified: set[Unspecified] = field(default_factory=set)
    first_met: list[str] = field(default_factory=list)  # Each of those, with the user's line.
    int_bids: set[int] = field(default_factory=set)  # Counted in the order of their handing over.
    notes: dict[str, None] = field(default_factory=dict)
    # These three are measured only if the choices ask for it. See values/rounding.py.
    floats_would_round: bool = False
    may_tip: bool = False
    largest_rounded: float = 0.0
    stop: Escape | None = None  # Why the function was run untouched instead.
    is_estimate: bool = False  # A number that was read from the outcome rests on an assumption.
    is_of_another_order: bool = False  # Myerson's integral is over runs that took another order.


class Run(Watch):
    def __init__(
        self, choices: Choices | None = None, rng: Any = None, state: SharedState | None = None
    ) -> None:
        super().__init__()
        self.choices, self.rng, self.state = choices or Choices(), rng, state or SharedState()
        self.record = Record()
        self.bids: list[Number] = []  # Those that may be ints or floats.
        self.has_whole_bids = False  # Those are ints of any size.
        self.changed_at: dict[int, str | None] = {}  # Where a shared object was first written to.
        self.caches: dict[Any, Any] = {}
        self.final_checks: list[Callable[[], Escape | None]] = []
        self.is_plain = False  # The code runs as it is, and only its coins are ours.
        self.rounded_values: dict[int, Any] = {}  # By their ids.
        self.is_seeded = False
        self.raised: list[BaseException] = []  # By the user's own `raise`.
        self.writing: list[bool] | None = None  # While text is made: an entry for each bid in it.
        self.hashing: list[Any] | None = None  # While a key is hashed: what went into the hash.
        self.hashed_a_bid = False
        self._picks = 0
        self._with_a_float: list[frozenset[int]] = []

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        stop = self.interruption
        if isinstance(stop, Untraceable) and stop.escape.place is None:
            stop.escape = replace(stop.escape, place=place_of_error(stop))
        super().__exit__(kind, error, traceback)

    def pick(self, options: int, about: Unspecified, where: str | None = None) -> int:
        """One of so many options, all of which Python allows. `where` is the line to blame."""
        if options == 1:
            return 0
        self._meet(about, where)
        self._picks += 1
        return self.choices.pick(options, self._picks - 1)

    def are_ints(self, bids: frozenset[int]) -> bool:
        """Whether all of these bids arrived as ints. It is settled only when code asks."""
        ints = self.record.int_bids
        if bids <= ints:
            return True
        if any(group <= ints | bids for group in self._with_a_float):
            return False
        self._meet(Unspecified.KIND)
        if self.choices.are_ints({k: self.bids[k] for k in bids - ints}, self):
            ints |= bids
            return True
        self._with_a_float.append(bids)
        return False

    def _meet(self, about: Unspecified, where: str | None = None) -> None:
        if about not in self.record.unspecified:
            self.record.unspecified.add(about)
            where = where or place_of_frame(sys._getframe())
            self.record.first_met.append(f"{about.value}, at {where}" if where else about.value)

    def note(self, text: str) -> None:
        """Something that a proof of this code has to say about itself."""
        self.record.notes[text] = None

    def on_text(self) -> None:
        if self.writing is None:
            super().on_text()
        else:
            self.writing.append(True)

    def on_hash(self) -> None:
        if self.hashing is None:
            super().on_hash()
        self.hashed_a_bid = True


def current() -> Run:
    """Outside a run, as when a story shows what was drawn, an empty one serves."""
    watch = current_watch()
    return watch if isinstance(watch, Run) else Run()


def is_traced() -> bool:
    watch = current_watch()
    return isinstance(watch, Run) and not watch.is_plain
