"""One self-contained HTML page about a roster, without any script."""
