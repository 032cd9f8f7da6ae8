"""A file's bytes as text, however it was saved."""

import codecs
from collections.abc import Collection
from os import PathLike
from pathlib import Path

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.code_pages import code_page

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_NO_TEXT = "not a text file, or its encoding is unclear; save it as UTF-8"


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path}: too many bytes in one file: the limit is {limits.FILE_BYTES:,}")
    return data


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    """The file's text, with "\\n" for every line end and without a byte-order mark."""
    return decode(read_bytes(path), str(path), encoding)


def decode(data: bytes, name: str, encoding: str | None = None, words: Collection[str] = ()) -> str:
    """The first that holds decides: a byte-order mark; `encoding`; valid UTF-16 or UTF-8; a code page.

    `words` are names that may occur, to tell code pages apart.
    """
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _unicode(data)
    if codec is None and b"\0" in data:
        raise InputError(f"{name}: {_NO_TEXT}")
    codec = codec or code_page(data, name, words)
    try:
        text = data.decode(codec)
    except LookupError:
        raise InputError(f'{name}: {codec!r} is not a text encoding such as "utf-8" or "cp1250"') from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: not {codec} text; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{name}: {_NO_TEXT}")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")


def _unicode(data: bytes) -> str | None:
    head = data[:4096]
    for codec, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return codec
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"
