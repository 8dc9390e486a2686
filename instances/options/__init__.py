"""Each instance option, described once. The command line, specs, files and reports follow from that."""
