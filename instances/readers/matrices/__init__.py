"""Distances that come in a file of their own."""
