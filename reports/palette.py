"""The colours of a solution, in every kind of picture."""

# Okabe and Ito's colours, which colour-blind readers can tell apart, without their yellow and black.
RING_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#6b6b6b"
