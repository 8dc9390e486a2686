"""The process that runs a sweep: it holds the directory, hands cells to workers and stores their outcomes."""
