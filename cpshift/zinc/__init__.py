"""Finding and running MiniZinc, and writing its data."""
