"""What a workbook's XML says and openpyxl does not pass on when it streams a sheet."""

import io
import posixpath
import re
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref\s*=\s*["']([$A-Z\d:]+)""")
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)""")
_LAST_COLUMN = 16_384
_USUAL_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/drawingml/main": b"http://schemas.openxmlformats.org/drawingml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}


def transitional(data: bytes) -> bytes:
    """The workbook in the usual form. Strict Open XML has other namespaces, in which openpyxl finds no sheets."""
    archive = ZipFile(io.BytesIO(data))
    if not any(strict in archive.read("_rels/.rels") for strict in _USUAL_NAMESPACES):
        return data
    converted = io.BytesIO()
    with ZipFile(converted, "w") as target:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _USUAL_NAMESPACES.items():
                part = part.replace(strict, usual)
            target.writestr(name, part)
    return converted.getvalue()


class WorkbookParts:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        main = next(path for kind, path in self._links("").values() if kind.endswith("/officeDocument"))
        self.book, links = fromstring(archive.read(main)), self._links(main)
        self.sheets = {
            sheet.get("name"): links[link][1]
            for sheet in self.book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in links
        }

    @property
    def uncalculated(self) -> bool:
        """Whether the program that wrote the workbook left its formulas to the one that opens it."""
        return any(
            settings.get("fullCalcOnLoad") in _TRUE
            or settings.get("calcOnSave") in _FALSE
            or settings.get("calcCompleted") in _FALSE
            for settings in self.book.iterfind("{*}calcPr")
        )

    def merged(self, sheet: str) -> list[str]:
        """The merged ranges, as "B2:B4"."""
        return [found.decode() for found in _MERGE.findall(self.archive.read(self.sheets[sheet]))]

    def hidden(self, sheet: str) -> tuple[set[int], set[int]]:
        """The numbers of the hidden rows, and the hidden columns from 0."""
        rows: set[int] = set()
        columns: set[int] = set()
        content = self.archive.read(self.sheets[sheet])
        if not _HIDDEN.search(content):
            return rows, columns
        number = 0
        for _, element in iterparse(io.BytesIO(content)):
            is_hidden = element.get("hidden") in _TRUE
            if element.tag.endswith("}row"):
                number = int(element.get("r", number + 1))
                rows.update([number] if is_hidden else ())
                element.clear()
            elif element.tag.endswith("}col") and is_hidden:
                columns.update(
                    range(max(int(element.get("min", 1)) - 1, 0), min(int(element.get("max", 1)), _LAST_COLUMN))
                )
        return rows, columns

    def _links(self, part: str) -> dict[str | None, tuple[str, str]]:
        """The type and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        links = fromstring(self.archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
        paths = (posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/") for link in links)
        return {link.get("Id"): (link.get("Type", ""), path) for link, path in zip(links, paths)}
