"""A file's bytes as text, however it was saved."""

import codecs
import re
from collections.abc import Collection
from os import PathLike
from pathlib import Path

from cpshift import limits
from cpshift.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874, 850)] + ["mac_roman"]
# What other code pages, and damaged UTF-8, look like when read as Windows-1252.
_GARBLED = re.compile(r"\ufffd|[À-ÿ]{4}|[ÂÃ][¡-¿]|[£¥¯³¹¼¾¢¤¦¨¬¸ˆ˜†‡‰ƒ][a-z]|[a-z][¿¡‚¹£¥¯¢¤¦¨¸ŠŽŒŸ]")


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
    """The first that holds decides: a byte-order mark; `encoding`; valid UTF-16 or UTF-8; the code page in which most
    of the expected `words` occur; Windows-1252, unless that gives nonsense.
    """
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _unicode(data) or _code_page(data, name, words)
    try:
        text = data.decode(codec)
    except LookupError:
        raise InputError(f'{name}: {codec!r} is not a text encoding such as "utf-8" or "cp1250"') from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: not {codec} text; save the file as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{name}: not a text file")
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


def _code_page(data: bytes, name: str, words: Collection[str]) -> str:
    if b"\0" in data:
        raise InputError(f"{name}: not a text file")
    if telling := [word.casefold() for word in words if not word.isascii()]:
        texts = ((page, data[:1_000_000].decode(page, "replace").casefold()) for page in _CODE_PAGES)
        hits = {page: sum(word in text for word in telling) for page, text in texts}
        if hits[best := max(hits, key=hits.__getitem__)] > hits["cp1252"]:
            return best
    western = data.decode("cp1252", "replace")
    if garbled := _GARBLED.search(western):
        line = western.count("\n", 0, garbled.start()) + 1
        found = western[max(garbled.start() - 10, 0) : garbled.end() + 10]
        fix = 'save the file as UTF-8, or for a CSV file name its code page, as in encoding = "cp1250"'
        raise InputError(f"{name}, line {line}: the encoding is unclear at {found!r}; {fix}")
    return "cp1252"
