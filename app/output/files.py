"""Writes files whole or not at all, and through links and pipes."""

import contextlib
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from bidproof.exact import InputError


@contextlib.contextmanager
def _explained(path: Path, verb: str = "write") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from None


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name[:50]}.{os.getpid()}.{ending}")


def write_text(path: Path, text: str) -> None:
    content = text.encode("utf-8", errors="backslashreplace")
    with _explained(path):
        status, real = _status(path), Path(os.path.realpath(path))
        stream = None if status is None else _stream_at(path, status)
        if stream is not None:
            with open(stream, "ab") as opened:
                opened.write(content)
        elif status is not None and (status.st_nlink > 1 or not _takes_new_files(real.parent)):
            real.write_bytes(content)  # A new file could not take its place under every name.
        else:
            _replace(real, content)


def _stream_at(path: Path, status: os.stat_result) -> Path | int | None:
    """What to open, if the path leads to a pipe, a device or a file that we hold open."""
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(status, os.fstat(descriptor)):
                return os.dup(descriptor)  # It shares its position with what we printed.
    is_descriptor = os.path.abspath(path).startswith(("/dev/fd/", "/proc/self/fd/"))
    return path if is_descriptor or not stat.S_ISREG(status.st_mode) else None


def _replace(path: Path, content: bytes) -> None:
    draft = _beside(path, "part")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_folder(path: Path, files: Mapping[str, str]) -> None:
    """Replaces the folder, which must be one that bidproof wrote."""
    real = Path(os.path.realpath(path))
    draft, old = _beside(real, "part"), _beside(real, "old")
    with _explained(path):
        try:
            draft.mkdir(parents=True)
            for name, text in files.items():
                (draft / name).write_text(text, encoding="utf-8")
            if real.exists():
                real.rename(old)
            draft.rename(real)
        finally:
            if old.exists() and not real.exists():
                old.rename(real)
            for leftover in (draft, old):
                shutil.rmtree(leftover, ignore_errors=True)


def remove_folder(path: Path) -> None:
    """Removes the folder, if it is there. It must be one that bidproof wrote."""
    with _explained(path, "remove"):
        if path.is_dir():
            shutil.rmtree(os.path.realpath(path))


def require_writable(path: Path, is_folder: bool = False) -> None:
    """Fails before the work is done, not after."""
    with _explained(path):
        status = _status(path)
        if status is not None and stat.S_ISDIR(status.st_mode) != is_folder:
            problem = "it is not a folder" if is_folder else "it is a folder"
            raise InputError(f"cannot write {path}: {problem}")
        if status is not None and not is_folder:
            if os.access(path, os.W_OK):
                return
            if not stat.S_ISREG(status.st_mode):
                raise InputError(f"cannot write {path}: Permission denied")
        real = Path(os.path.realpath(path))
        folder = real if is_folder else real.parent
        existing = next(each for each in (folder, *folder.parents) if each.exists())
        if not _takes_new_files(existing):
            raise InputError(f"cannot write {path}: {existing} is no folder that can be written to")


def _takes_new_files(folder: Path) -> bool:
    """Only trying tells: the permissions say yes to root even in /proc."""
    try:
        os.rmdir(tempfile.mkdtemp(prefix=".bidproof-", dir=folder))
    except OSError:
        return False
    return True
