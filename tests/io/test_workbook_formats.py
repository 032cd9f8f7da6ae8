"""XLS, ODS and Strict Open XML, hidden rows, escapes, and the 1904 date system."""

import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlwt
from grid_cases import saved, small_ward, with_sheet, worked
from openpyxl.utils.datetime import MAC_EPOCH
from sample_files import altered, workbook
from sheet_cases import demand_of, staff_of

import cpshift
from cpshift import InputError

pytestmark = pytest.mark.filterwarnings("error")

DEMAND = [["date", "time", "count"], [date(2026, 6, 1), time(8), 2], [date(2026, 6, 1), time(9), 1.5]]
STAFF = [["name"], ["Ana"], ["Ben"]]
GRID = [["Name", *(date(2026, 6, day) for day in (1, 2, 3))], ["Ana", "E", None, "N"]]
NAMESPACES = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}


def as_bytes(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


def xlsx(rows, hidden=None, epoch=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    if hidden:
        book.active.row_dimensions[hidden].hidden = True
    return as_bytes(book)


def strict(rows, hidden=None):
    usual = b"http://schemas.openxmlformats.org/"
    data = altered(xlsx(rows, hidden), usual + b"spreadsheetml/2006/", b"http://purl.oclc.org/ooxml/spreadsheetml/")
    return altered(data, usual + b"officeDocument/2006/", b"http://purl.oclc.org/ooxml/officeDocument/")


def xls(rows, hidden=None, merged=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            shown_as = {date: "yyyy-mm-dd", time: "hh:mm"}.get(type(cell), "General")
            if cell is not None:
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str=shown_as))
    if hidden:
        sheet.row(hidden - 1).hidden = True
    if merged:
        sheet.merge(*merged)
    return as_bytes(book)


def ods_cell(cell):
    value = {
        date: f'office:value-type="date" office:date-value="{cell}"',
        time: f'office:value-type="time" office:time-value="PT{getattr(cell, "hour", 0)}H00M00S"',
        str: 'office:value-type="string"',
        type(None): "",
    }.get(type(cell), f'office:value-type="float" office:value="{cell}"')
    return f"<table:table-cell {value}>{'' if cell is None else f'<text:p>{cell}</text:p>'}</table:table-cell>"


def ods(rows, hidden=None):
    """As LibreOffice writes it, with empty cells and rows repeated to the sheet's edges."""
    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    body = ""
    for number, row in enumerate(rows, 1):
        visibility = "collapse" if number == hidden else "visible"
        body += f'<table:table-row table:visibility="{visibility}">{"".join(map(ods_cell, row))}{rest}'
    body += f'<table:table-row table:number-rows-repeated="1048000">{rest}'
    declared = " ".join(f'xmlns:{name}="{urn}"' for name, urn in NAMESPACES.items())
    table = f'<office:spreadsheet><table:table table:name="Sheet">{body}</table:table></office:spreadsheet>'
    content = f"<office:document-content {declared}><office:body>{table}</office:body></office:document-content>"
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", content)
    return data.getvalue()


FORMATS = {"xlsx": xlsx, "strict.xlsx": strict, "xls": xls, "ods": ods}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same(name, tmp_path):
    write = FORMATS[name]
    assert demand_of(tmp_path, write(DEMAND), days=1) == {8: 2, 9: 2}
    roster = cpshift.read_roster(small_ward(), saved(tmp_path, write(GRID), f"roster.{name}"))
    assert worked(roster) == {("Ana", 0): "early", ("Ana", 2): "night"}
    with pytest.raises(InputError, match="row 2, column 'name': #N/A is a spreadsheet's error"):
        staff_of(tmp_path, write([["name"], ["#N/A"]]))


@pytest.mark.parametrize("name", FORMATS)
def test_a_hidden_row_is_read_with_a_warning(name, tmp_path):
    with pytest.warns(UserWarning, match="hidden rows are read too: 3;"):
        assert [staff.name for staff in staff_of(tmp_path, FORMATS[name](STAFF, hidden=3))] == ["Ana", "Ben"]


def test_a_hidden_column_is_read_with_a_warning(tmp_path):
    columns = b'<cols><col min="2" max="9" hidden="1"/></cols><sheetData>'
    data = altered(workbook(Sheet=[["name", "contract"], ["Ana", "part"]]), b"<sheetData>", columns)
    with pytest.warns(UserWarning, match="hidden columns are read too: B;"):
        assert staff_of(tmp_path, data)[0].contract.name == "part"


def test_merged_cells_in_xls_and_ods(tmp_path):
    rows = [GRID[0], ["Ana", "AL"]]
    spanned = altered(ods(rows), b'"string"><text:p>AL', b'"string" table:number-columns-spanned="2"><text:p>AL')
    for data in xls(rows, merged=(1, 1, 1, 2)), spanned:
        assert with_sheet(tmp_path, "leave", data).staff[0].leave == ((0, 0), (1, 0))


def test_an_escaped_line_break_is_no_part_of_a_name(tmp_path):
    assert staff_of(tmp_path, xlsx([["name"], ["Ana_x000D_\nSilva_x000D_"]]))[0].name == "Ana Silva"


def test_dates_of_the_1904_system(tmp_path):
    serial = (datetime(2026, 6, 2) - MAC_EPOCH).days
    data = xlsx([["name", "days"], ["Ana", serial], ["Ben", date(2026, 6, 3)]], epoch=MAC_EPOCH)
    assert [staff.leave for staff in with_sheet(tmp_path, "leave", data).staff] == [((1, 0),), ((2, 0),)]
    data = xlsx([["time", "count"], [serial + 0.5, 3]], epoch=MAC_EPOCH)
    assert demand_of(tmp_path, data, days=1, horizon="start = 2026-06-02") == {12: 3}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (xls(STAFF)[:1000], "an old or password-protected Excel file that cannot be read"),
        (altered(ods(STAFF), b'"visible"', b'"visible" table:number-rows-repeated="9999999"'), "too many cells"),
        (altered(ods(STAFF), b"</office:body>", b""), "not a readable XLSX workbook or ODS file"),
        (b"<html><table><tr><td>name", "it is a web page or XML"),
    ],
    ids=["cut short", "huge", "damaged", "a web page"],
)
def test_a_file_that_cannot_be_read(data, message, tmp_path):
    with pytest.raises(InputError, match=message):
        staff_of(tmp_path, data)
