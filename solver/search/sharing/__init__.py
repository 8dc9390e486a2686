"""One tree on many processes: a coordinator lends out nodes, and helpers return what is left of them."""
