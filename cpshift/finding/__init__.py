"""Finding each person's row in a plain CP-SAT model, and compiling it to a graph."""
