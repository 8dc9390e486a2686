"""Branch and cut for rings that are cycles of streets. docs/protected-algorithm.md describes it."""
