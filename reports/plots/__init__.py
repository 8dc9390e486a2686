"""Figures, one a file. Each function draws on an optional matplotlib `ax`."""
