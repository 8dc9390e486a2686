"""From a spec, and what a directory holds already, to the cells that are to be solved."""
