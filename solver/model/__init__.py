"""The problem as numbers, and its variables, inequalities and points."""
