"""The processes that a sweep runs on: a Prefect server and a local Dask cluster."""
