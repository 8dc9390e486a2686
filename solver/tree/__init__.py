"""The search of `fast` as a tree of nodes that are plain data. SCIP or our own branching finishes each."""
