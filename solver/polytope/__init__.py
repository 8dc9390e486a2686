"""All solutions of small instances, as points, and what a user's cuts do to their convex hull."""
