"""The manual's examples work as printed."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from cli_cases import cli

import cpshift

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BRIEFLY = "--time-limit", "300", "--workers", "1", "--iterations", "1"


def blocks(page, language):
    """The page's fenced blocks in a language, each with the number of its first line."""
    text = page.read_text(encoding="utf-8")
    found = re.finditer(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    return [(text.count("\n", 0, block.start(1)) + 1, block[1]) for block in found]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_the_python_blocks_of_a_page_run_in_order_in_an_empty_folder(page, tmp_path):
    lines = []
    for first, code in blocks(page, "python"):
        lines += [""] * (first - 1 - len(lines)) + code.splitlines()  # a traceback then gives the page's line
    script = tmp_path / f"{page.stem}_md.py"
    script.write_text("\n".join(lines), encoding="utf-8")
    (folder := tmp_path / "empty").mkdir()
    done = subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "text", [pytest.param(text, id=f"{page.name}:{line}") for page in PAGES for line, text in blocks(page, "toml")]
)
def test_a_toml_block_parses_and_a_whole_problem_loads(text, tmp_path):
    tables = tomllib.loads(text)
    assert tables
    if {"horizon", "shifts", "staff"} <= tables.keys():
        (path := tmp_path / "problem.toml").write_text(text, encoding="utf-8")
        assert cpshift.load(path).days == tables["horizon"]["days"]


def test_the_planners_tutorial(tmp_path, monkeypatch):
    """Its commands and edits in order. Each search stops after one turn, and not at its time limit."""
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "tutorial-planner.md"
    for _, text in sorted(blocks(page, "sh") + blocks(page, "diff")):
        if text.startswith("---"):
            name, old, new = (line[1:] for line in text.replace("--- ", "-").splitlines())
            before = Path(name).read_text(encoding="utf-8")
            assert old in before
            Path(name).write_text(before.replace(old, new), encoding="utf-8")
            continue
        for program, *arguments in map(shlex.split, text.replace("\\\n", "").splitlines()):
            if program == "cp":
                shutil.copy(*arguments)
            else:
                done = cli(*arguments, *BRIEFLY * (arguments[0] == "solve"))
                assert (program, done.status) == ("cpshift", 0) and "arning" not in done.err, done.err
    march = cpshift.read_roster(cpshift.load("ward.toml"), "march.xlsx")
    assert march.absent == (("Dara", 9), ("Dara", 10)) and "20260302T" in Path("march.ics").read_text("utf-8")
    april = cpshift.load("april.toml", after="march.xlsx")
    assert (
        str(april.start_date) == "2026-03-30" and cpshift.check(april, cpshift.read_roster(april, "april.xlsx")).legal
    )


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings_of_the_project(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        target = page.parent / (name or page.name)
        assert target.is_file() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_site_has_every_page_and_every_public_name():
    listed = re.findall(r"^[a-z-]+$", (ROOT / "docs" / "index.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(["README", "index", "search", *listed]) == sorted(page.stem for page in PAGES)
    described = re.findall(r":: cpshift\.(\w+)", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"))
    assert sorted(described) == sorted(cpshift.__all__)
    assert [name for name in described if (getattr(cpshift, name).__doc__ or f"{name}(").startswith(f"{name}(")] == []
