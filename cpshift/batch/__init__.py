"""Solve a folder of problems, on local processes or on a Dask cluster."""
