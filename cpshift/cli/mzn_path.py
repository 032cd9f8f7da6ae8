from typing import Annotated

import typer


def mzn_path(
    solvers: Annotated[
        bool, typer.Option("--solvers", help="Print the folder of the solver instead, for MZN_SOLVER_PATH.")
    ] = False,
) -> None:
    """Print the folder of the MiniZinc library, for minizinc -I."""
    from cpshift.zinc.locate import include_folder, solver_folder

    print(solver_folder() if solvers else include_folder())
