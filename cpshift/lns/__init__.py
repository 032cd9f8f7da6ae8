"""Large neighbourhood search: the adaptive loop, and `improve`. Nothing here knows of shifts."""
