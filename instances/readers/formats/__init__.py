"""One reader for each format of sites, and that of solutions."""
