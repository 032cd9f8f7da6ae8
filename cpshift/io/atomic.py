"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cpshift.errors import InputError


def require_writable(path: Path) -> None:
    """Raise InputError unless `path` can be written. Nothing on disk changes."""
    with _refusing(path):
        if not _is_stream(path):
            with _scratch(path):
                pass


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one. Text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    with _refusing(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        with _scratch(path) as scratch:
            with scratch.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, scratch)
            scratch.replace(path.resolve())


def _is_stream(path: Path) -> bool:
    """Whether the path is a device or a pipe, such as /dev/null, which is written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A new file beside the target, which is gone afterwards."""
    target = path.resolve()
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {path.parent} does not exist")
    if target.exists():
        target.open("ab").close()  # fails if it is read-only, or locked by a spreadsheet program
    scratch = target.with_name(f".cpshift-{secrets.token_hex(8)}.tmp")
    scratch.touch(exist_ok=False)
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
