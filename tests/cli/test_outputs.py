"""An output that cannot be replaced costs no search."""

import errno
import os
from pathlib import Path

import pytest
from cli_cases import cli, full_cover, kiosk

from cpshift.io import roster_json
from cpshift.io.atomic import write_atomically


@pytest.mark.skipif(not hasattr(os, "geteuid"), reason="needs sticky folders")
@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("solve sites/kiosk.toml -o out/r.json", "r.json"),
        ("solve sites/kiosk.toml --from old.json --report out/r.html", "r.html"),
        ("breaks sites/kiosk.toml old.json -o out/r.csv", "r.csv"),
        ("report sites/kiosk.toml old.json -o out/new.csv -o out/r.csv", "r.csv"),
        ("batch sites -o out", "batch.summary.csv"),
        ("export sites/kiosk.toml out", "data.dzn"),
        ("example out/new.toml --workbook --force", "new.xlsx"),
    ],
)
def test_another_users_file_in_a_sticky_folder_is_refused_first(tmp_path, monkeypatch, command, output):
    monkeypatch.chdir(tmp_path)
    for folder in ("sites", "out"):
        Path(folder).mkdir()
    kiosk(Path("sites"))
    roster_json.write(full_cover(), "old.json")
    Path("out").chmod(0o1777)
    (path := Path("out", output)).write_text("% Written by cpshift export.\n")
    monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    for work in ("cli.job.Job.run", "zinc.export._parameters"):
        monkeypatch.setattr(f"cpshift.{work}", lambda *_: pytest.fail("the search began"))
    done = cli(*command.split())
    assert (done.status, [file for file in Path("out").rglob("*") if file.is_file()]) == (2, [path])
    assert f"{path}: cannot be written: in this folder, only the file's owner" in done.err


def test_a_loop_of_links_is_refused(tmp_path):
    (link := tmp_path / "r.json").symlink_to(link)
    done = cli("solve", kiosk(tmp_path), "-o", link)
    assert (done.status, "r.json: cannot be written" in done.err) == (2, True)


def test_a_file_that_is_mounted_by_itself_is_overwritten(tmp_path, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    (path := tmp_path / "r.json").write_text("the old roster")
    monkeypatch.setattr(Path, "replace", busy)
    write_atomically(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "new")
