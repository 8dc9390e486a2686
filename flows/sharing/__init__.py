"""Helpers for one solve on Dask's workers. Importing this loads no Prefect."""
