"""The manual's examples work as printed."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import cpshift

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_of_the_project(page):
    prose = re.sub(r"^```.*?^```$|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
