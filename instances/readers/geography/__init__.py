"""Where positions are on Earth: reference systems, the order of axes, and what looks unlikely."""
