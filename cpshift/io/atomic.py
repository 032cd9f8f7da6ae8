"""Writing a file whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cpshift.errors import InputError


def require_writable(path: Path) -> None:
    """Raise InputError unless `path` can be written. Nothing on disk changes."""
    with _refusing(path):
        if not _is_stream(path):
            with _scratch(path):
                pass
        elif not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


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
            try:
                scratch.replace(path.resolve())
            except OSError as error:
                if error.errno != errno.EBUSY:
                    raise
                path.write_bytes(data)  # a file that is mounted by itself, as into a container, can only be overwritten


def _is_stream(path: Path) -> bool:
    """Whether the path is a device or a pipe, such as /dev/null, which is written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _is_guarded(file: Path) -> bool:
    """Whether the file is someone else's in a sticky folder, such as /tmp."""
    folder = file.parent.stat()
    return bool(folder.st_mode & stat.S_ISVTX) and os.geteuid() not in (0, folder.st_uid, file.stat().st_uid)


@contextmanager
def _scratch(path: Path) -> Iterator[Path]:
    """A new file beside the target, which is gone afterwards."""
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()  # fails on a loop of links
    target = path.resolve()
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {path.parent} does not exist")
    if target.exists():
        if _is_guarded(target):
            raise InputError(f"{path}: cannot be written: in this folder, only the file's owner may replace it")
        os.close(os.open(target, os.O_WRONLY))  # fails if it is read-only, append-only, or locked by a spreadsheet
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
