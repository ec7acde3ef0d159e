"""Finds the header among a table's first rows, or finds that there is none."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from .layout import Layout
from .shape import Line, Shape
from .spellings import recognised

HEADER_WITHIN = 50
SAMPLE = 2 * HEADER_WITHIN  # So that bids show below even the lowest header.


@dataclass(frozen=True)
class Header:
    cells: list[str]  # All empty if the table has no header.
    row: int | None
    body: int  # The index of the first line after it.
    is_guess: bool = False

    def title(self, column: int) -> str:
        return self.cells[column].strip() or f"column {column + 1}"


def find_header(shape: Shape, layout: Layout) -> Header:
    lines = shape.lines
    if layout.header_row == 0:
        return _no_header(shape)
    if layout.header_row is not None:
        return _header_at(shape, 0)
    width = max(len(line.cells) for line in lines)
    named = [recognised(line.cells, layout, width) for line in lines[:HEADER_WITHIN]]
    if (index := _by_name(shape, named)) is not None:
        return _header_at(shape, index)
    if (index := _by_shape(shape, named)) is not None:
        return _header_at(shape, index, is_guess=not named[index])
    if not shape.numeric:  # There is no bid to go by. The fullest row serves the refusal best.
        index = max(range(len(named)), key=lambda k: (len(named[k]), len(lines[k].filled)))
        return _header_at(shape, index)
    first = _first_bid(shape)
    if first < len(named) and _heads_with_numbers(shape, lines[first], named[first]):
        return _header_at(shape, first, is_guess=True)
    return _no_header(shape)


def _header_at(shape: Shape, index: int, is_guess: bool = False) -> Header:
    line = shape.lines[index]
    return Header([str(cell) for cell in line.cells], line.number, index + 1, is_guess)


def _no_header(shape: Shape) -> Header:
    first = _first_bid(shape)
    [(width, _)] = Counter(len(line.cells) for line in shape.lines[first:]).most_common(1)
    return Header([""] * width, None, first)


def _first_bid(shape: Shape) -> int:
    return next((k for k, line in enumerate(shape.lines) if shape.is_bid(line)), 0)


def _by_name(shape: Shape, named: list[dict[str, int]]) -> int | None:
    """A row that names the values above a column of numbers. `Price,7` among bidders does not."""

    def is_candidate(index: int) -> bool:
        column = named[index].get("value")
        if column is None or not shape.has_numbers_below(index, column):
            return False
        line, following = shape.lines[index : index + 2]
        is_title = len(line.filled) == 1 and len(shape.usual) > 2
        # In a header of two rows the upper one spans the columns, as in `,Bids,`.
        is_upper = line.filled < following.filled and _labels_the_columns(shape, following)
        return not is_title and not (is_upper and len(line.filled) < len(shape.usual))

    def merit(index: int) -> tuple[int, bool, int]:
        line = shape.lines[index]
        return len(named[index]), not line.numbers, len(line.filled)

    return max(filter(is_candidate, range(len(named))), key=merit, default=None)


def _by_shape(shape: Shape, named: list[dict[str, int]]) -> int | None:
    """A row with words where the rows below it have numbers."""
    lines = shape.lines
    bids = [k for k, line in enumerate(lines) if shape.is_bid(line)]
    merits: dict[int, tuple[int, bool, bool, int]] = {}
    for index, line in enumerate(lines[: min(len(named), max(bids, default=0))]):
        if not _labels_the_columns(shape, line):
            continue
        width, has_name = len(line.filled & shape.usual), "name" in named[index]
        above = [lines[k].filled for k in bids if k < index]
        if not above:
            merits[index] = width, has_name, True, index
            continue
        # Either `Auction,17` stands above the header, or `Bo,withdrawn` among the bids.
        follows_a_gap = line.number > lines[index - 1].number + 1
        new_columns = (line.words & lines[index + 1].filled).difference(*above)
        if has_name or follows_a_gap or new_columns & (shape.usual | shape.numeric):
            merits[index] = width, has_name, False, -index
    return max(merits, key=merits.__getitem__, default=None)


def _labels_the_columns(shape: Shape, line: Line) -> bool:
    if line.numbers & shape.numeric or line.is_underline(shape.numeric):
        return False
    labelled = (line.words | {shape.first_column}) & shape.usual  # Row names may have no header.
    return bool(line.words & shape.numeric) and 2 * len(labelled) > len(shape.usual)


def _heads_with_numbers(shape: Shape, line: Line, named: dict[str, int]) -> bool:
    """As in `plant,2023,2024`, or in the `0,1,2` that pandas writes for unnamed columns."""
    if "name" in named or len(line.words & shape.numeric) > len(line.numbers):
        return True
    texts = [str(cell).strip() for cell in line.cells]
    if _are_successive_years([texts[k] for k in sorted(line.numbers)]):
        return True
    if texts == ["", *map(str, range(len(texts) - 1))]:
        return True
    return texts == list(map(str, range(len(texts)))) and not line.filled <= shape.numeric


def _are_successive_years(texts: list[str]) -> bool:
    if len(texts) < 2 or not all(re.fullmatch(r"(19|20)\d\d", text) for text in texts):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(texts))
