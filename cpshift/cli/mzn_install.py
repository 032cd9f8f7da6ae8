def mzn_install() -> None:
    """Register cpshift as a MiniZinc solver for this user."""
    from cpshift.zinc.configuration import register

    print(f"Wrote {register()}. Now run: minizinc --solver cpshift MODEL DATA")
