"""`fzn-cpshift`, the FlatZinc solver: a model is parsed, translated for CP-SAT, and solved by `cpshift.CpSolver`."""
