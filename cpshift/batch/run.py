"""The batch: read each problem, skip what is done, solve the rest, and write each result as it comes."""

import csv
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

from cpshift.batch.sites import fingerprint, finished
from cpshift.batch.work import Answer, Runner
from cpshift.errors import InputError
from cpshift.io import roster_json
from cpshift.io.atomic import require_writable, write_atomically
from cpshift.io.load import load
from cpshift.io.roster_names import defused
from cpshift.io.rosters import is_failure, may_record_failure, write_roster
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


class Outcome(NamedTuple):
    name: str
    answer: Answer
    skipped: bool = False

    @property
    def status(self) -> str:
        if isinstance(self.answer, Roster):
            return self.answer.status
        return "bad input" if isinstance(self.answer, InputError) else "failed"

    @property
    def message(self) -> str:
        return self.answer.message if isinstance(self.answer, Roster) else str(self.answer)


class _Site(NamedTuple):
    problem: Problem
    fingerprint: str
    result: Path
    extras: list[Path]


def run_batch(
    files: Mapping[str, Path],
    folder: Path,
    runner: Runner,
    options: Mapping[str, Any],
    *,
    formats: Sequence[str] = (),
    force: bool = False,
) -> Generator[Outcome, None, None]:
    """Write NAME.json into the folder for each file, and the other formats beside it. No fault ends the batch."""
    sites: dict[str, _Site] = {}
    for name, path in files.items():
        try:
            problem, extras = load(path), [folder / f"{name}.{extension}" for extension in formats]
            site = _Site(problem, fingerprint(path), folder / f"{name}.json", extras)
            for target in (site.result, *extras):
                require_writable(target)
            if force or (roster := finished(site.result, site.fingerprint)) is None:
                sites[name] = site
            else:
                _write_extras(site, roster, [extra for extra in extras if not extra.exists()])
                yield Outcome(name, roster, skipped=True)
        except InputError as error:
            yield Outcome(name, error)
    if sites:
        with closing(runner({name: site.problem for name, site in sites.items()}, options)) as answers:
            for name, answer in answers:
                yield Outcome(name, _store(sites[name], answer) if isinstance(answer, Roster) else answer)


def _store(site: _Site, roster: Roster) -> Answer:
    try:
        if not is_failure(roster) or may_record_failure(site.result):
            data = roster_json.to_dict(roster, site.problem) | {"fingerprint": site.fingerprint}
            write_atomically(site.result, roster_json.dumps(data))
        _write_extras(site, roster, site.extras)
    except InputError as error:
        return error
    return roster


def _write_extras(site: _Site, roster: Roster, paths: Iterable[Path]) -> None:
    for path in () if is_failure(roster) else paths:
        write_roster(site.problem, roster, path)


def write_summary(outcomes: Iterable[Outcome], path: Path) -> None:
    writer = csv.writer(file := StringIO())
    writer.writerow(["problem", "status", "objective", "bound", "message"])
    for outcome in sorted(outcomes, key=lambda outcome: outcome.name):
        figures = [getattr(outcome.answer, figure, None) for figure in ("objective", "bound")]
        writer.writerow([defused(outcome.name), outcome.status, *figures, defused(outcome.message)])
    write_atomically(path, file.getvalue().encode("utf-8-sig"))
