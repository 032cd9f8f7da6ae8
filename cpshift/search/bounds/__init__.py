"""Lower bounds: by counting, and by the LP of the implicit model."""
