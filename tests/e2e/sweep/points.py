"""Chooses the positions at which a system is tested."""

import random

# A latitude and a longitude, in degrees on WGS 84.
Position = tuple[float, float]

# The share of the way from the middle to the edge that no point exceeds. On the very edge, a
# rounding error would decide which datum shift applies.
OUTERMOST = 0.998
# How far the middle point may stray, for the same reason: many areas meet at round numbers.
MIDDLE_JITTER = 0.02
NEAR_POLE_LATITUDE = 89.9
NEAR_DATE_LINE_LONGITUDE = 179.99
# Opposite quadrants follow each other, so that the first two points are far apart.
QUADRANTS = [(1, 1), (-1, -1), (-1, 1), (1, -1)]


def positions_in(bounds: tuple[float, float, float, float], seed: str) -> list[Position]:
    """One position in each quadrant, one in the middle, and some by the date line and the poles."""
    west, south, east, north = bounds
    if east < west:
        east += 360
    chance = random.Random(seed)

    def at(eastward: float, northward: float) -> Position:
        """The arguments run from -1 at one edge of the area to 1 at the other."""
        lat = south + (north - south) * (northward + 1) / 2
        lon = west + (east - west) * (eastward + 1) / 2
        return round(lat, 7), round((lon + 180) % 360 - 180, 7)

    def outward() -> float:
        """A number from 0 to 1 that is more often near 1, where errors are largest."""
        return OUTERMOST * (1 - chance.random() ** 2)

    def jitter() -> float:
        return chance.uniform(-MIDDLE_JITTER, MIDDLE_JITTER)

    def anywhere() -> Position:
        return at(chance.uniform(-OUTERMOST, OUTERMOST), chance.uniform(-OUTERMOST, OUTERMOST))

    mirror = chance.choice([1, -1])
    positions = [at(mirror * x * outward(), y * outward()) for x, y in QUADRANTS]
    positions.append(at(jitter(), jitter()))
    for lon in (NEAR_DATE_LINE_LONGITUDE, -NEAR_DATE_LINE_LONGITUDE):
        if (lon - west) % 360 < east - west:
            positions.append((anywhere()[0], lon))
    for lat in (NEAR_POLE_LATITUDE, -NEAR_POLE_LATITUDE):
        if south < lat < north:
            positions.append((lat, anywhere()[1]))
    return positions
