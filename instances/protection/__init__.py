"""Protected rings as a problem in binary variables. The solver, the export and the verifier all take it."""
