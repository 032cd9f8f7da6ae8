"""The large neighbourhood search and its bounds."""
