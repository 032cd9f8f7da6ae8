"""The sheets of a workbook: XLSX, Excel's older XLS, or OpenDocument."""

import io
import warnings
from collections.abc import Mapping
from typing import Protocol
from zipfile import ZipFile

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.tables.cells import spelling
from cpshift.io.tables.ods import OdsBook
from cpshift.io.tables.page import Page
from cpshift.io.tables.xls import XlsBook
from cpshift.io.tables.xlsx import XlsxBook

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"


class _Book(Protocol):
    @property
    def is_visible(self) -> Mapping[str, bool]:
        """By the name of each sheet, in order."""

    def page(self, name: str, place: str) -> Page: ...


def is_workbook(data: bytes) -> bool:
    return data.startswith((_COMPOUND_FILE, _ZIP))


def read_workbook(data: bytes, path: str, wanted: str | None) -> list[Page]:
    """The sheet of that name, or else every visible one."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            book = _open(data)
            return [book.page(name, f"{path}, sheet {name!r}") for name in _chosen(book.is_visible, wanted)]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # a damaged file fails in zipfile, zlib, the XML parser or a library, each its own way
        if data.startswith(_COMPOUND_FILE):
            cause = f"an old or password-protected Excel file that cannot be read ({error})"
            raise InputError(f"{path}: {cause}; save it as plain XLSX or CSV") from None
        raise InputError(f"{path}: not a readable XLSX workbook or ODS file: {error}") from None


def _open(data: bytes) -> _Book:
    if data.startswith(_COMPOUND_FILE):
        return XlsBook(data)
    archive = ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.refuse_above(limits.FILE_BYTES, unpacked, "bytes in a workbook once unpacked")
    if "content.xml" in archive.namelist():
        return OdsBook(archive)
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("a binary XLSB workbook; save it as XLSX or CSV")
    return XlsxBook(data)


def _chosen(is_visible: Mapping[str, bool], wanted: str | None) -> list[str]:
    if wanted is None:
        return [name for name in is_visible if is_visible[name]]
    name = spelling(wanted, is_visible)
    if name not in is_visible:
        hint = suggestion(wanted, is_visible) or f"; it has {', '.join(is_visible)}"
        raise InputError(f"no sheet {wanted!r}{hint}")
    return [name]
