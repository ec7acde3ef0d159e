"""Keeps users' text as text."""

import re

# Control characters, and those that reorder or hide text.
_UNSAFE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# What CI services obey in a log: `::error::` after any indent, and `##[group]`, `##vso[...]` or
# `##teamcity[...]` anywhere in a line.
_LEADING_COMMAND = re.compile(r"(?m)^([^\S\n]*):(?=:)")
_INNER_COMMAND = re.compile(r"(?<=#)#(?=\w*\[)")


def without_commands(text: str) -> str:
    """Nothing in it is a command to a CI service that reads the log."""
    return _INNER_COMMAND.sub(r"\\x23", _LEADING_COMMAND.sub(r"\1\\x3a", text))


def json_without_commands(text: str) -> str:
    """The same data. No line of JSON starts inside a string."""
    return _INNER_COMMAND.sub(r"\\u0023", text)


def printable(text: str) -> str:
    """Safe for a terminal or a log, and legal in XML. Line breaks stay."""
    escaped = _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)
    return without_commands(escaped)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n").replace("\t", "\\t")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
