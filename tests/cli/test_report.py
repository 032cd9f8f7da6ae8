"""The page, as a real browser lays it out and prints it."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from cli_cases import full_cover, kiosk, shift
from minizinc_runs import require

import cpshift
from cpshift import Roster
from cpshift.io.layout import legend
from cpshift.io.report.charts import COVER_BASE, TOP
from cpshift.io.report.hours import hours
from cpshift.io.report.page import render
from cpshift.lns.progress import Progress

HOSTILE = '</td><script>document.title="x"</script><img src=x>'

# The page under test has no script, so this one opens it in a frame and measures it.
PROBE = """<iframe src="page.html" width="1100" height="800"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, all = query => [...page.querySelectorAll(query)];
  const box = element => element.getBoundingClientRect();
  const cells = row => [...row.cells].map(cell => cell.innerText.trim());
  const bars = row => [...row.querySelectorAll("i")].map(bar => {
    const hour = box(row.closest("table").querySelector(".axis span"));
    const hours = pixels => Math.round(10 * pixels / hour.width) / 10;
    return [bar.innerText, hours(box(bar).left - hour.left), hours(box(bar).width)];
  });
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title,
    active: all("script, img, link, iframe, object").length,
    fetched: frames[0].performance.getEntriesByType("resource").length,
    overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    clipped: all(".day i").filter(bar => bar.scrollWidth > bar.clientWidth).length,
    sections: all("section").map(section => section.id),
    firstHour: all(".axis span")[0].innerText,
    day: all("#day-0 tbody tr").map(row => [cells(row)[0], bars(row)]),
    week: all(".week tbody tr").map(row => cells(row).map(text => text.split("\\n")[0])),
    hours: all("#hours tbody tr").map(cells),
    costs: all("#costs tr").map(row => cells(row).slice(0, 2)),
    missing: all("path.missing").map(path => path.getBBox().height),
  });
};
</script>"""


def browse(folder, page, *flags):
    require(browser := shutil.which("chromium") or shutil.which("google-chrome"), "Chromium")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [browser, "--headless", "--disable-gpu", "--no-first-run", f"--user-data-dir={folder / 'profile'}"]
    command += [*quiet, *as_root, *flags, (folder / page).as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def measured(folder, problem, roster):
    cpshift.write_roster(problem, roster, folder / "page.html")
    (folder / "probe.html").write_text(PROBE)
    dom = browse(folder, "probe.html", "--allow-file-access-from-files", "--dump-dom")
    return json.loads(html.unescape(re.search(r"<pre>(.*?)</pre>", dom, re.DOTALL)[1]))


def test_the_page_shows_the_roster_to_scale_and_names_as_text(tmp_path):
    problem = replace(cpshift.load(kiosk(tmp_path, staff=["Ana", HOSTILE, "Cy"])), name=f"</title>{HOSTILE}")
    shifts = (shift("Ana", 0, 9), shift(HOSTILE, 0, 12, ("till", 1), ("tea", 1), ("till", 3)), shift("Ana", 2, 9))
    progress = (Progress(0.1, 200.0, None), Progress(0.2, 132.0, 100.0))
    seen = measured(tmp_path, problem, Roster("feasible", 132.0, 100.0, shifts, progress=progress, absent=(("Cy", 1),)))
    assert (seen["title"], seen["active"], seen["fetched"]) == (f"</title>{HOSTILE}: roster", 0, 0)
    assert seen["sections"] == ["cover", "weeks", "days", "hours", "costs", "search"]
    assert seen["firstHour"] == "09"
    assert seen["day"] == [["Ana", [["till", 0, 4]]], [HOSTILE, [["till", 3, 1], ["tea", 4, 1], ["till", 5, 3]]]]
    assert seen["week"][::2] == [["Ana", "09:00-13:00", "off", "09:00-13:00"], ["Cy", "off", "absent", "off"]]
    assert seen["hours"][0] == ["Ana", "any", "2", "8h", "", "at most 10h", ""]
    assert seen["costs"] == [["under-cover", "130"], ["over-cover", "1"], ["total", "131"]]
    assert seen["missing"] == [(COVER_BASE - TOP) / 2]  # one person, on a scale of two


def test_150_people_fit_the_screen_and_print(tmp_path):
    names = [f"Maximiliane Featherstonehaugh {k}" for k in range(150)]
    problem = cpshift.load(kiosk(tmp_path, staff=names, days=2))
    parts = (("till", 2), ("tea", 1), ("till", 2))
    shifts = tuple(shift(who, day, k % 20, *parts) for k, who in enumerate(names) for day in [k % 2])
    seen = measured(tmp_path, problem, Roster("feasible", None, None, shifts))
    assert (len(seen["week"]), len(seen["hours"]), seen["overflows"], seen["clipped"]) == (150, 150, False, 0)

    browse(tmp_path, "page.html", f"--print-to-pdf={tmp_path / 'page.pdf'}")
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "page.pdf").read_bytes())
    assert 10 < len(sizes) < 30
    assert all(float(width) > float(height) for width, height in sizes)


def test_no_activity_is_told_by_colour_alone(tmp_path):
    problem = cpshift.load(kiosk(tmp_path))
    names = ["till", "Till", "tall", "t", "1", "aisle 1", "aisle 2", "!", *(f"task {k}" for k in range(20))]
    problem = replace(problem, activities=tuple(replace(problem.activities[0], name=name) for name in names))
    looks = legend(problem, Roster("feasible", None, None, (shift("Ana", 0, 9, ("tea", 1), ("toast", 1)),)))
    assert len({look.code for look in looks.values()}) == len(names) + 2


def test_hours_are_set_against_the_contract(tmp_path):
    roster = replace(full_cover(), shifts=(*full_cover().shifts, shift("Ana", 1, 9)))
    rows = hours(cpshift.load(kiosk(tmp_path)), roster)
    assert [(row.employee, row.minutes, row.remark) for row in rows[:2]] == [
        ("Ana", 720, "2h more than allowed"),
        ("Ben", 480, ""),
    ]


@pytest.mark.parametrize("shifts", [(), (shift("Gus", 9, 30, ("till", -1)),)], ids=["empty", "malformed"])
def test_a_roster_with_nothing_to_draw_has_a_page(tmp_path, shifts):
    page = render(cpshift.load(kiosk(tmp_path)), Roster("feasible", None, None, shifts))
    assert "Nobody has a shift" in page
    assert ("Broken rules" in page) == bool(shifts)
