"""What the columns of a table mean, whichever format it came in."""
