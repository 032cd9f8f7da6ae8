from pathlib import Path
from shlex import quote
from typing import Annotated

from typer import Argument, Option

from cpshift.cli.exits import notice


def example(
    path: Annotated[Path, Argument(metavar="FILE", help="The problem to write.")] = Path("example.toml"),
    workbook: Annotated[bool, Option("--workbook", help="Put demand and staff in a workbook to fill in.")] = False,
    ward: Annotated[bool, Option("--ward", help="A ward of named shifts, with a workbook to fill in.")] = False,
    force: Annotated[bool, Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write a commented problem to start from."""
    from cpshift.io.example import write_example

    written = write_example(path, workbook=workbook, ward=ward, overwrite=force)
    notice(f"Wrote {' and '.join(map(str, written))}. To solve it:")
    notice(f"cpshift solve {quote(str(written[0]))} --time-limit 10 --output roster.xlsx --report roster.html")
