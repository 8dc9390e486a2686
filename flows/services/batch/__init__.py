"""A Dask cluster whose workers are the jobs of a batch system, such as SLURM."""
