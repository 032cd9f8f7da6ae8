"""Small input files."""

import io
import zipfile

from openpyxl import Workbook

from cpshift.problem.clock import format_clock


def multiday(days, staff, tasks=1, cover="0,1"):
    rows = [
        f"{t // 1440 + 1},{format_clock(t % 1440)}-{format_clock((t + 15) % 1440)},{task + 1},{cover}"
        for t in range(360, days * 1440 + 360, 15)
        for task in range(tasks)
    ]
    sections = {"HORIZON": [str(days)], "TASKS": [str(tasks)], "STAFF": staff, "COVER": rows}
    return "# A comment\n" + "".join(
        f"SECTION_{name}\n" + "\n".join(lines) + "\n\n" for name, lines in sections.items()
    )


def retail():
    """Two activities, with demand from 10:00 to 18:00."""
    tables = {"demand": "1.2, 1", "overcost": "2.5e+00, 3", "undercost": "1.0e+06, 50"}
    rows = {
        name: ",\n".join(f"\t[{row if 40 <= t < 72 else '0, 0'}]" for t in range(96)) for name, row in tables.items()
    }
    return "2 214\nSHOE\nACT\t2\nSHIFT\t96\n" + "".join(f"{name} [\n{body} ]\n" for name, body in rows.items())


def contents(problem):
    """What a problem holds, in a form that can be compared."""
    activities = [
        {k: v.tolist() if hasattr(v, "tolist") else v for k, v in vars(a).items()} for a in problem.activities
    ]
    return problem.days, problem.period, problem.closed.tolist(), activities, [vars(staff) for staff in problem.staff]


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def altered(book, old, new):
    """The workbook, with something else in its XML."""
    source, data = zipfile.ZipFile(io.BytesIO(book)), io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(old, new))
    return data.getvalue()


def merged(rows, *ranges):
    """A workbook with merged cells. What the rows have beneath them stays there, hidden."""
    cells = "".join(f'<mergeCell ref="{cells}"/>' for cells in ranges)
    return altered(workbook(Sheet=rows), b"</sheetData>", f"</sheetData><mergeCells>{cells}</mergeCells>".encode())
