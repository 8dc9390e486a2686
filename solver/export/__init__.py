"""A complete MIP of an instance, for other solvers. It shares no formulation with our own search."""
