"""A local search that moves rings along the streets."""
