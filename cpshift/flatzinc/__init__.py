"""`fzn-cpshift`, the FlatZinc solver: text is parsed, translated to a CP-SAT model, and solved by `cpshift.CpSolver`."""
