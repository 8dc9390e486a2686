"""Between a run's numbers and split variables, and what a user sees: ids and the paper's variables."""
