def mzn_path() -> None:
    """Print the folder of the MiniZinc library, for minizinc -I."""
    from cpshift.zinc.locate import include_folder

    print(include_folder())
