"""Graph algorithms that know nothing of rings."""
