"""The colours of a solution, in every kind of picture."""

from colorsys import hsv_to_rgb

# Okabe and Ito's colours, which colour-blind readers can tell apart, without their yellow and black.
RING_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#6b6b6b"
INK = "#1a1a1a"


def ring_colours(count: int) -> list[str]:
    """So many that differ."""
    if count <= len(RING_COLOURS):
        return list(RING_COLOURS[:count])
    shades = (hsv_to_rgb(k / count, 0.85, 0.6 if k % 2 else 0.88) for k in range(count))
    return ["#" + bytes(round(255 * part) for part in shade).hex() for shade in shades]
