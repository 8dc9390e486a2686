"""A plan as one page with a map, to hand on."""
