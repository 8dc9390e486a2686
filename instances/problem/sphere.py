"""Great-circle distances that are the same to the last bit on every platform.

Library sines and arctangents differ in their last digit between processors, which would give one file
two content hashes. These series use only +, −, ×, ÷ and √, which IEEE 754 defines exactly.
"""

import math

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS 84 ellipsoid

# Enough terms that the first one left out is below 1e-17 on the argument's range.
_SINE_TERMS = [(-1) ** k / math.factorial(2 * k + 1) for k in range(12)]
_ARCTANGENT_TERMS = [(-1) ** k / (2 * k + 1) for k in range(12)]


def great_circle_km(origins: NDArray[np.float64], targets: NDArray[np.float64]) -> NDArray[np.float64]:
    """Kilometres from each origin to each target. Points are rows of longitude and latitude in degrees."""
    return paired_km(origins[:, None], targets)


def paired_km(origins: NDArray[np.float64], targets: NDArray[np.float64]) -> NDArray[np.float64]:
    """From each origin to the target in its place."""
    axes = list(zip(_unit_vectors(origins), _unit_vectors(targets), strict=True))
    chord = np.sqrt(sum(np.square(u - v) for u, v in axes))
    opposite_chord = np.sqrt(sum(np.square(u + v) for u, v in axes))
    tangent = chord / (2 + opposite_chord)  # of a quarter of the angle, so at most 1
    for _ in range(2):  # each pass halves the angle, to bring it within the series' range
        tangent = tangent / (1 + np.sqrt(1 + tangent * tangent))
    return 16 * EARTH_RADIUS_KM * _odd_series(tangent, _ARCTANGENT_TERMS)


def _unit_vectors(points: NDArray[np.float64]) -> tuple[NDArray[np.float64], ...]:
    longitude, latitude = points[..., 0], points[..., 1]
    parallel = cosine(latitude)
    return parallel * cosine(longitude), parallel * _sine(longitude), _sine(latitude)


def _sine(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    folded = np.where(np.abs(degrees) > 90, np.copysign(180, degrees) - degrees, degrees)
    return _odd_series(folded * (math.pi / 180), _SINE_TERMS)


def cosine(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of angles from −180 to 180."""
    return _sine(90 - np.abs(degrees))


def _odd_series(x: NDArray[np.float64], terms: list[float]) -> NDArray[np.float64]:
    square = x * x
    total = np.zeros_like(x)
    for term in reversed(terms):
        total *= square
        total += term
    return total * x


def unwrapped(longitudes: NDArray[np.float64]) -> NDArray[np.float64]:
    """From 0 to 360 if the sites lie across the date line, so that neighbours stay neighbours."""
    return longitudes % 360 if np.ptp(longitudes % 360) < 180 < np.ptp(longitudes) else longitudes
