"""Sweeps through Prefect and Dask.

Its interfaces are `mdrsp sweep` and the deployments of prefect.yaml. No Python name here is public.
"""

__all__: list[str] = []
