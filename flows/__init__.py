"""Sweeps through Prefect and Dask, and the command line.

Its interfaces are the `mdrsp` command and the deployments of prefect.yaml. No Python name here is public.
"""

__all__: list[str] = []
