def mzn_install() -> None:
    """Register cpshift as a MiniZinc solver for this user."""
    from cpshift.zinc.configuration import register
    from cpshift.zinc.locate import solver_folder

    print(f"Wrote {register(solver_folder())}. Now run: minizinc --solver cpshift MODEL DATA")
