"""What judges a solver's answers, and shares no code with it."""
