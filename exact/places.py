"""Finds the line of the user's code that is running."""

import os
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_HERE = Path(__file__).resolve().parent
# The layers sit beside each other, in a checkout and once installed.
_OWN_FOLDERS = {_HERE.parent / layer for layer in ("exact", "mechanisms", "properties", "smt")}
_OWN_FOLDERS.add(_HERE.parent / "properties" / "definitions")
_TOP = _HERE.parent / "app" if (_HERE.parent / "app" / "py.typed").exists() else _HERE.parent
_OWN_FOLDERS |= {_TOP, *(_TOP / name for name in ("cli", "output", "pages", "runs", "tables"))}
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
_KNOWN_LIBRARIES = {"numpy", "pandas", "scipy", "mpmath", "_pytest", "pluggy", "hypothesis"}


@cache
def is_library_file(filename: str) -> bool:
    """True for bidproof's machinery, the standard library, and numeric and test libraries."""
    if filename.startswith("<"):
        return filename.startswith("<frozen")
    path = Path(filename).resolve()
    for marker in ("site-packages", "dist-packages"):
        if marker in path.parts and path.parent not in _OWN_FOLDERS:
            return path.parts[path.parts.index(marker) + 1] in _KNOWN_LIBRARIES
    return path.parent in _OWN_FOLDERS or path.is_relative_to(_STANDARD_LIBRARY)


def is_users(code: CodeType) -> bool:
    written_by_dataclass = code.co_filename == "<string>" and code.co_name.startswith("__")
    return not written_by_dataclass and not is_library_file(code.co_filename)


_outermost: set[CodeType] = set()


def outermost(function: F) -> F:
    """Marks a function whose callers are never the mechanism, though they may be the user's."""
    _outermost.add(function.__code__)
    return function


def user_frames(frame: FrameType | None) -> Iterator[FrameType]:
    """The frames of user code, from the innermost outwards."""
    while frame is not None and frame.f_code not in _outermost:
        if is_users(frame.f_code):
            yield frame
        frame = frame.f_back


def place(filename: str, line: int | None) -> str:
    """`file:line`, relative to the working folder when the file is inside it."""
    inside = filename.startswith(os.getcwd() + os.sep)
    return f"{os.path.relpath(filename) if inside else filename}:{line}"


def place_of_frame(frame: FrameType | None) -> str | None:
    found = next(user_frames(frame), None)
    return place(found.f_code.co_filename, found.f_lineno) if found else None


def place_of_error(error: BaseException) -> str | None:
    """The innermost line of user code that an exception passed through."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if is_users(frame.f_code):
            return place(frame.f_code.co_filename, line)
    return None
