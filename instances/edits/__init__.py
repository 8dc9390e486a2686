"""A plan that a person has edited: from its rows to a solution, with the places of its faults."""
