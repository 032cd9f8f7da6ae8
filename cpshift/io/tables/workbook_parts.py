"""What a workbook's XML says and openpyxl does not pass on when it streams a sheet."""

import posixpath
import re
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref\s*=\s*["']([$A-Z\d:]+)""")
_TRUE, _FALSE = ("1", "true"), ("0", "false")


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

    def _links(self, part: str) -> dict[str | None, tuple[str, str]]:
        """The type and the path of each part that this one refers to, by id."""
        folder, name = posixpath.split(part)
        links = fromstring(self.archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
        paths = (posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/") for link in links)
        return {link.get("Id"): (link.get("Type", ""), path) for link, path in zip(links, paths)}
