"""What `mdrsp solve` needs for a long solve: a directory that keeps it, and a cluster that shares it."""
