"""The cheapest word under resources, and the master problem that links many words. Nothing here knows of shifts."""
