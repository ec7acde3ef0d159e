"""Sums over a crowd: exact ones for the code, and upper bounds for a goal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from bidproof.exact import real
from bidproof.exact.number import POSITIVE, ZERO
from bidproof.exact.symbolic import parts, quotient

from ..atoms import Literal
from .cell import AT_LEAST_0, Cell, is_zero
from .endings import Crash, Impossible, Unsupported
from .line import ANYBODY, BUDGET, COUNT, END, VALUE, Crowd, Measure, NeedsThePlace, Place

Term = Callable[[Place], tuple[Any, Any]]  # A bidder's number, and a note that is handed back.
Linear = list[tuple[Measure, Any]]  # Each measure with its coefficient.
_ANYBODYS_VARIABLES, _ANYBODYS_INDEX = 0b111, 0b100


class Piece(NamedTuple):
    """A term's formula for the bidders who meet some conditions."""

    conditions: tuple[Literal, ...]
    number: Any
    note: Any
    signs: int = 0  # 1 if it is never below 0, and 2 if it is never above.
    ahead: Any = None  # The variable for how many others stand ahead of the bidder.
    asks_of_others: bool = False  # Working it out named somebody else, or began a new sum.


Formula = tuple[Linear | None, list[Piece]]


def exact_sum(crowd: Crowd, term: Term, before: Place = END) -> tuple[Any, set[Any]]:
    """Over those who stand ahead of a place. With it come the notes of all possible terms."""
    for gap in crowd.gaps if before == END else ():
        if crowd.cell.is_certain(lambda gap=gap: crowd.in_gap(COUNT, gap) < 1):  # type: ignore[misc]
            crowd.close(gap)
    crowd.line  # noqa: B018  (One look at ANYBODY cannot go inside another.)
    if ("for anybody", term) not in crowd.cell.memory:
        found = _for_anybody(crowd, term)
        crowd.cell.memory["for anybody", term] = found
    everywhere = crowd.cell.memory["for anybody", term]
    total, notes = real(0), {piece.note for piece in everywhere[1]} if everywhere else set()
    for place, (linear, pieces) in _along(crowd, term, before, everywhere):
        if linear is None:
            raise Unsupported("a sum whose terms depend on both a bid and its position")
        total += _combined(crowd, linear, place)
        notes |= {piece.note for piece in pieces}
        if place != before and crowd.sees(place):
            number, note = term(place)
            total, notes = total + number, notes | {note}
    return total, notes


def upper_bound(crowd: Crowd, term: Callable[[Place], Any]) -> Any:
    """At least the sum over everybody."""
    total = real(0)
    for place, (linear, _) in _along(crowd, lambda member: (term(member), None), END):
        if linear is None:
            total += _by_a_witness(crowd, term, place)
        else:
            total += _combined(crowd, linear, place)
        if crowd.sees(place):
            total += term(place)
    return total


def name_witnesses(crowd: Crowd) -> None:
    """Where a gap's sum is above 0, somebody in it has at least the mean."""
    crowd.close_empty_gaps()
    measures = [measure for measure in crowd.measures[1:] if not measure.is_signed]
    sums = [(m, gap, crowd.in_gap(m, gap)) for m in measures for gap in crowd.gaps]
    spans = {gap: (_ahead_of(crowd, gap), crowd.in_gap(COUNT, gap)) for gap in crowd.gaps}
    for measure, gap, total in sums:
        if total > 0:
            start, count = spans[gap]
            stretch = crowd.line[crowd.line.index(start) + 1 if start else 0 :]
            stretch = stretch[: stretch.index(gap) + 1]  # Earlier witnesses have split the gap.
            cases = [(p, False) for p in stretch[:-1]] + [(p, True) for p in stretch]
            place, is_new = cases[crowd.cell.choose(len(cases))]
            if is_new and place not in crowd.gaps:
                raise Impossible
            witness = crowd.name(place) if is_new else place
            crowd.cell.assume((count * measure.weight(crowd, witness) - total, AT_LEAST_0))
    crowd.settle_caps()


def _ahead_of(crowd: Crowd, place: Place) -> Place | None:
    position = crowd.line.index(place)
    return crowd.line[position - 1] if position else None


def _along(
    crowd: Crowd, term: Term, last: Place, everywhere: Formula | None = None
) -> Iterator[tuple[Place, Formula]]:
    """Each place, with the term in the gap ahead of it. It meets whoever is named meanwhile."""
    previous, is_warm = None, False
    while previous != last:
        place = crowd.line[0 if previous is None else crowd.line.index(previous) + 1]
        formula: Formula = [], []
        if place in crowd.gaps:
            formula = everywhere or _in_gap(crowd, term, place)
        linear, pieces = formula
        if linear is None and not is_warm and any(piece.asks_of_others for piece in pieces):
            is_warm = True  # What the term finds out about the whole crowd is now found for good.
            if crowd.cell.choose(2):
                term(crowd.name(place))
            else:
                crowd.close(place)
        elif linear is not None or not _name_a_threshold(crowd, pieces):
            yield place, formula
            previous = place


def _name_a_threshold(crowd: Crowd, pieces: list[Piece]) -> bool:
    """Where a term changes at some rank, the bidder who stands there is named."""
    cell = crowd.cell
    for piece in pieces:
        own, _ = parts(cell.ring, piece.ahead)
        for atom, _ in piece.conditions:
            slope = atom.poly.derivative(own.degrees().index(1))
            if slope.is_zero() or not slope.is_constant():
                continue
            rest = own - atom.poly / slope
            key = "threshold", repr(rest)
            if key in cell.memory or any(degree > 0 for degree in rest.degrees()[cell.used :]):
                continue
            cell.memory[key] = threshold = quotient(cell, rest, cell.ring.one)
            found = crowd.first(
                lambda place: place.run is None,
                crowd.is_ahead,
                partial(_has_reached, crowd, threshold),
            )
            crowd.name_the_one_ahead(found or END)
            return True
    return False


def _has_reached(crowd: Crowd, threshold: Any, place: Place) -> bool:
    return bool(crowd.others_ahead(place) > threshold - 1)


def _combined(crowd: Crowd, linear: Linear, gap: Place) -> Any:
    # Only a member's term shows that a divisor is not 0. Without one, count / count is not 1.
    cell = crowd.cell
    if any(quotient(cell, parts(cell.ring, factor)[1], cell.ring.one) == 0 for _, factor in linear):
        return real(0)
    return sum((factor * crowd.in_gap(measure, gap) for measure, factor in linear), real(0))


def _by_a_witness(crowd: Crowd, term: Callable[[Place], Any], gap: Place) -> Any:
    """A gap's sum is at most its weight times the highest term per weight in it."""
    cell, measure = crowd.cell, [each for each in crowd.measures if not each.is_signed][-1]

    def adds_nothing_without_weight() -> bool:
        member = crowd.name(gap)
        return bool(measure.weight(crowd, member) > 0 or term(member) <= 0)

    if not cell.is_certain(adds_nothing_without_weight):
        measure = COUNT
    mass = crowd.in_gap(measure, gap)
    if not cell.choose(2):
        cell.assume((mass, ZERO))
        return real(0)
    witness = crowd.name(gap)
    cell.assume((weight := measure.weight(crowd, witness), POSITIVE))
    return mass * term(witness) / weight


def _pieces(cell: Cell, piece: Callable[[], Piece | None]) -> list[Piece | None]:
    """A comparison in which the bidder has no part splits the whole cell, and not the term."""
    while True:
        own = _ANYBODYS_VARIABLES | -1 << cell.used
        pieces = cell.survey(piece)
        splits = (split for each in pieces if each for split in each.conditions)
        shared = next((split for split in splits if not split[0].variables & own), None)
        if shared is None:
            return pieces
        cell.test(*shared)


def _in_gap(crowd: Crowd, term: Term, gap: Place) -> Formula:
    """The term as one linear formula in the bids of the gap's members, if it is one."""
    cell, known = crowd.cell, crowd.cell.used

    def piece() -> Piece:
        earlier, is_nested = len(cell.splits), "probing" in cell.memory
        cell.memory["probing"] = True
        if is_nested:  # A fact may hold a sum itself, and there would be no end of members.
            cell.memory["without facts"] = True
        member = crowd.name(gap)
        extent = crowd.line, crowd.measures
        number, note = term(member)
        ahead, has_grown = crowd.others_ahead(member), extent != (crowd.line, crowd.measures)
        return Piece(cell.splits[earlier:], number, note, ahead=ahead, asks_of_others=has_grown)

    pieces = [each for each in _pieces(cell, piece) if each]
    if not pieces:
        crowd.close(gap)
        return [], []
    return _linear(crowd, pieces, known, range(known, len(cell.ring.names))), pieces


def _for_anybody(crowd: Crowd, term: Term) -> tuple[Linear, list[Piece]] | None:
    """The term as measures, if it depends on nothing about a bidder but their own bids."""
    cell = crowd.cell

    def piece() -> Piece | None:
        earlier, cell.memory["anybody"] = len(cell.splits), True
        in_range = crowd.size - 1 - crowd.index(ANYBODY), AT_LEAST_0
        cell.assume(in_range, *crowd.within_domain(ANYBODY))
        try:
            number, note = term(ANYBODY)
        except (NeedsThePlace, Unsupported, Crash):
            return None
        conditions = cell.splits[earlier:]
        if any(atom.variables & _ANYBODYS_INDEX for atom, _ in conditions):
            return None
        if any(poly.degrees()[2] > 0 for poly in parts(cell.ring, number)):
            return None
        signs = cell.is_certain(lambda: number >= 0) + 2 * cell.is_certain(lambda: number <= 0)
        return Piece(conditions, number, note, signs)

    found = _pieces(cell, piece)
    pieces = [each for each in found if each]
    if not pieces or len(pieces) < len(found):
        return None
    linear = _linear(crowd, pieces, 0, range(3))
    if linear is not None:
        return linear, pieces
    never_below, never_above = (all(each.signs & bit for each in pieces) for bit in (1, 2))
    sign = -1 if never_above else 1
    # Two terms with the same pieces are one function, so a truth and a lie share their sums.
    key = tuple((each.conditions, repr(parts(cell.ring, sign * each.number))) for each in pieces)
    is_signed = not never_below and not never_above
    return [(Measure(key, lambda _, place: sign * term(place)[0], is_signed), sign)], pieces


def _linear(crowd: Crowd, pieces: list[Piece], value_at: int, own: range) -> Linear | None:
    """`own` are the bidder's variables. Their value is at `value_at`, and their budget next."""
    cell, number = crowd.cell, pieces[0].number
    if not all(is_zero(piece.number - number) for piece in pieces[1:]):
        return None
    rest, bottom = parts(cell.ring, number)
    tops = []
    for k, measure in enumerate((VALUE, BUDGET) if crowd.budgets else (VALUE,), value_at):
        slope = rest.derivative(k)
        tops.append((measure, slope))
        rest = rest - slope * cell.ring.gens[k]
    tops.append((COUNT, rest))
    for poly in (bottom, *(top for _, top in tops)):
        if any(degree > 0 for degree in poly.degrees()[own.start : own.stop]):
            return None
    return [(measure, quotient(cell, top, bottom)) for measure, top in tops if not top.is_zero()]
