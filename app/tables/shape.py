"""What a table's first rows look like: which columns hold numbers, and which rows hold bids."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from bidproof.exact import InputError

from .numerals import CURRENCY, amount_of
from .source import Cell, NumberedRow
from .spellings import MISSING_WORDS, MOST_COLUMNS, UNLIMITED_WORDS

# Also what is no valid amount, such as -3, 5k or a date: no header looks like that.
_MOSTLY_DIGITS = re.compile(r"\W*\d[\d\W]*\w{0,3}")
_UNIT = re.compile(rf"\(.*\)|\[.*\]|(?:in )?(?:{CURRENCY}|ct|cents?)(?: ?/ ?\w+| per \w+)?")
_RULE = re.compile(r"[-=:+]{3,}")


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True  # A general valuation.
    text = cell.strip()[:200]
    if not re.search(r"\d", text):
        return False
    if _MOSTLY_DIGITS.fullmatch(text):
        return True
    try:
        amount_of(text)
    except InputError:
        return False
    return True


def is_blank(row: Sequence[Cell]) -> bool:
    return not any(row) or not any(str(cell).strip() for cell in row)


class Line:
    """One row, as the columns in which it has each kind of cell."""

    def __init__(self, number: int, cells: list[Cell]) -> None:
        self.number, self.cells = number, cells
        texts = {k: str(cell).strip() for k, cell in enumerate(cells[:MOST_COLUMNS])}
        self.filled = {k for k, text in texts.items() if text}
        self.numbers = {k for k in self.filled if is_number(cells[k])}
        no_amount = MISSING_WORDS | UNLIMITED_WORDS
        self.stand_ins = {k for k in self.filled if texts[k].casefold() in no_amount}
        self.words = self.filled - self.numbers - self.stand_ins

    def is_underline(self, columns: set[int]) -> bool:
        """Whether it has only units or dashes in these columns."""
        texts = [str(self.cells[k]).strip() for k in self.words & columns]
        if self.numbers or not texts:
            return False
        return all(_UNIT.fullmatch(text) or _RULE.fullmatch(text) for text in texts)


class Shape:
    def __init__(self, rows: Sequence[NumberedRow]) -> None:
        self.lines = [Line(number, cells) for number, cells in rows]
        counted = [line for line in self.lines if line.numbers]
        numbers = Counter(k for line in counted for k in line.numbers)
        words = Counter(k for line in counted for k in line.words)
        self.numeric = {k for k in numbers if numbers[k] > words[k]}
        filled = Counter(k for line in counted for k in line.filled)
        self.usual = {k for k in filled if 2 * filled[k] > len(counted)}  # What most bids fill.
        self.first_column = min(self.usual, default=0)  # A sheet may leave a margin.

    def is_bid(self, line: Line) -> bool:
        return bool((line.numbers | line.stand_ins) & self.numeric)

    def continues_the_header(self, line: Line, value: int) -> bool:
        """As units or dashes do, or a second line of words that leaves the names' column blank."""
        is_indented = self.first_column != value and self.first_column not in line.filled
        return line.is_underline({value}) or (is_indented and not line.numbers)

    def has_numbers_below(self, index: int, column: int) -> bool:
        below = self.lines[index + 1 :]
        numbers = sum(column in line.numbers for line in below)
        return numbers > sum(column in line.words for line in below)
