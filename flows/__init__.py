"""Sweeps through Prefect and Dask, and the command line."""
