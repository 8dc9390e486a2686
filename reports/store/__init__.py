"""A sweep's directory: the plan, the instances and one Parquet file for each finished cell."""
