"""The Prefect server and the Dask cluster that a sweep runs on: starting them, and checking outside ones."""
