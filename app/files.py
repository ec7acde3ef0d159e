"""Writes files whole or not at all."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from bidproof.exact import InputError


def write_text(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding="utf-8", errors="backslashreplace")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_folder(path: Path, files: Mapping[str, str]) -> None:
    """Replaces the folder, which must be one that bidproof wrote."""
    draft, old = (path.with_name(f".{path.name}.{os.getpid()}.{end}") for end in ("part", "old"))
    try:
        draft.mkdir(parents=True)
        for name, text in files.items():
            (draft / name).write_text(text, encoding="utf-8")
        if path.exists():
            path.rename(old)
        draft.rename(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        if old.exists() and not path.exists():
            old.rename(path)
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)


def remove_folder(path: Path) -> None:
    """Removes the folder, if it is there. It must be one that bidproof wrote."""
    try:
        if path.is_dir():
            shutil.rmtree(path)
    except OSError as error:
        raise InputError(f"cannot remove {path}: {error.strerror}") from None


def require_writable(path: Path, is_folder: bool = False) -> None:
    """Fails before the work is done, not after."""
    if path.exists() and path.is_dir() != is_folder:
        raise InputError(f"cannot write {path}: it is {'not ' * is_folder}a folder")
    parent = next(folder for folder in path.absolute().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"cannot write {path}: {parent} is no folder that can be written to")
