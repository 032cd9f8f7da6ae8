"""Shift design: which starts and lengths to open, where each has a price."""
