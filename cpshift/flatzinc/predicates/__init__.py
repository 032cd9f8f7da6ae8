"""The predicates that a FlatZinc model may call. `table.py` lists them by name."""
