"""A solve from start to end: its thread, and its stages in order."""
