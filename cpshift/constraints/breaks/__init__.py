"""The break assignment model: a start and a length for each break of a shift."""
