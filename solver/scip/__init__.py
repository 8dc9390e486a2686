"""The branch-and-cut in SCIP: its model, and one plugin a file."""
