"""The bridge to MiniZinc: finding it, running it, and writing data for it."""
