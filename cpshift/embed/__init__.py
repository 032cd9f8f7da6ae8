"""cpshift in the place of OR-Tools' own solver."""
