"""Tells the user's code from libraries, and finds the line of it that is running."""

import os
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

# The layers sit beside each other, in a checkout and once installed.
_ROOT = Path(__file__).resolve().parent.parent
_LAYERS = ("exact", "tracing", "mechanisms", "properties", "smt", "workers", "app")
_IS_CHECKOUT = (_ROOT / "app" / "py.typed").exists()
_OWN_FOLDERS = [_ROOT / layer for layer in _LAYERS] if _IS_CHECKOUT else [_ROOT]
# The auctions that bidproof ships are traced like anybody's.
_TRACED_FOLDERS = {"auctions", "paper"}
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
# Any other installed package is traced, since it may be the user's own.
_LIBRARIES = {
    *("numpy", "pandas", "scipy", "matplotlib", "mpmath", "sympy", "torch", "jax", "numba"),
    *("polars", "sklearn", "cvxpy", "pydantic", "flint", "z3", "_pytest", "pluggy", "hypothesis"),
}


def _installed_package(path: Path) -> str | None:
    for marker in ("site-packages", "dist-packages"):
        if marker in path.parts:
            return path.parts[path.parts.index(marker) + 1]
    return None


@cache
def is_library_file(filename: str) -> bool:
    """True for bidproof's machinery, the standard library, and numeric and test libraries."""
    if filename.startswith("<"):
        return filename.startswith("<frozen")
    path = Path(filename).resolve()
    if any(path.is_relative_to(folder) for folder in _OWN_FOLDERS):
        return path.parent.name not in _TRACED_FOLDERS
    if package := _installed_package(path):
        return package in _LIBRARIES
    return path.is_relative_to(_STANDARD_LIBRARY)


def is_generated(code: CodeType) -> bool:
    """Whether `dataclass` or `namedtuple` wrote it."""
    if code.co_filename != "<string>":
        return False
    return "__create_fn__" in code.co_qualname or "_tuple_new" in code.co_names


def is_users(code: CodeType) -> bool:
    return not is_generated(code) and not is_library_file(code.co_filename)


_outermost: dict[int, CodeType] = {}  # By identity, since hashing code reads all of it.


def outermost(function: F) -> F:
    """Marks a function whose callers are never the mechanism, though they may be the user's."""
    _outermost[id(function.__code__)] = function.__code__
    return function


def user_frames(frame: FrameType | None) -> Iterator[FrameType]:
    """The frames of user code, from the innermost outwards."""
    while frame is not None and id(frame.f_code) not in _outermost:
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
    """The innermost line of user code that an exception passed through.

    A line that the user can edit goes before one in an installed package.
    """
    lines = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if is_users(frame.f_code)
    ]
    editable = [(file, line) for file, line in lines if not _installed_package(Path(file))]
    return place(*(editable or lines)[-1]) if lines else None
