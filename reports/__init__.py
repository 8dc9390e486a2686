"""The Parquet store, and all that is rendered from it."""
