"""What the commands print: in colour to a terminal, and plain to a pipe."""
