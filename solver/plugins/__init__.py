"""A user's separators, constraints and heuristics, and the terms that they are written in."""
