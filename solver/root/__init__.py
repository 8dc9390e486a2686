"""The priced root: LPs over a few of the variables, whose duals bound all of them."""
