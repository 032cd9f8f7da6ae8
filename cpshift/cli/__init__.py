"""The command line, a file per command.

A command imports what it needs when it runs, so that `--help` answers at once.
"""

import atexit
import gc
import io
import sys
import warnings
from typing import Annotated

import typer

from cpshift.cli.batch import batch
from cpshift.cli.breaks import breaks
from cpshift.cli.check import check
from cpshift.cli.demand import demand
from cpshift.cli.example import example
from cpshift.cli.exits import BAD_INPUT, notice
from cpshift.cli.explain import explain
from cpshift.cli.export import export
from cpshift.cli.mzn_install import mzn_install
from cpshift.cli.mzn_path import mzn_path
from cpshift.cli.report import report
from cpshift.cli.schema import schema
from cpshift.cli.solve import solve
from cpshift.cli.warm import warm
from cpshift.errors import InputError
from cpshift.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # plain help takes half the time
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done, 1 no legal roster, 2 bad input.",
)
_COMMANDS = solve, check, report, explain, demand, breaks, batch, example, schema, export, mzn_path, mzn_install, warm
for command in _COMMANDS:
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print("cpshift", __version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Shift scheduling by automata and grammars.

    \b
    To begin:
      cpshift example shop.toml
      cpshift solve shop.toml --time-limit 10 --report shop.html
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit. Bad input and warnings become plain lines on standard error."""
    atexit.register(gc.freeze)  # or leaving spends up to a second on collecting the compiler's objects
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name need not fit the console's code page
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: notice(f"warning: {message}")
        try:
            app(arguments, prog_name="cpshift")
        except InputError as error:
            notice(f"error: {error}")
            sys.exit(BAD_INPUT)
