"""The and/or graph that every language unrolls to."""
