"""Simplifies polygons that touch each other, so that they still meet along the same lines."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry import LineString, Polygon
from shapely.geometry.base import BaseGeometry

STEPS_PER_DEGREE = 2048
METRES_PER_DEGREE = 111_320
# Two vertices are the same if they agree to this many parts of a degree.
MATCHING_PRECISION = 10**7

Points = NDArray[np.float64]
# A polygon, and the number that says what it is. No polygon has the label 0, which means "none".
Area = tuple[int, BaseGeometry]


@dataclass(frozen=True)
class Detail:
    """How faithfully a line is kept."""

    tolerance_m: float
    # Points are rounded to a multiple of this power of two, so that fewer bits store them.
    grid_steps: int


def edge_keys(ring: Points) -> NDArray[np.uint64]:
    """A hash of each edge of a ring, which is the same for both directions of the edge."""
    whole = np.rint((ring + 180) * MATCHING_PRECISION).astype(np.uint64)
    vertex = (whole[:, 0] << np.uint64(32) | whole[:, 1]) * np.uint64(0x9E3779B97F4A7C15)
    vertex ^= vertex >> np.uint64(32)
    vertex *= np.uint64(0xBF58476D1CE4E5B9)
    return np.asarray(vertex[:-1] + vertex[1:])


def labels_across(rings: list[tuple[int, Points]]) -> list[NDArray[np.int64]]:
    """For each edge of each ring, the label of the other ring that has that edge, or else 0.

    Where areas overlap, an edge can belong to several others. It then gets the sum of their labels.
    """
    sizes = [len(ring) - 1 for _, ring in rings]
    own = np.repeat([label for label, _ in rings], sizes)
    keys = np.concatenate([edge_keys(ring) for _, ring in rings])
    _, edge = np.unique(keys, return_inverse=True)
    across = np.bincount(edge, own)[edge].astype(np.int64) - own
    return np.split(across, np.cumsum(sizes)[:-1])


def simplified_line(line: Points, detail: Detail) -> Points:
    """A line with the same two ends, and fewer, rounder points between them."""
    if len(line) == 2:
        return line
    # Both neighbours must get the same result, so the line is always taken in one direction.
    if line[:2].tolist() > line[:-3:-1].tolist():
        return simplified_line(line[::-1], detail)[::-1]
    # Shrink longitudes to their true length, so that the tolerance is the same in all directions.
    scale = (max(math.cos(math.radians(np.abs(line[:, 1]).min())), 0.1), 1)
    tolerance = detail.tolerance_m / METRES_PER_DEGREE
    simple = LineString(line * scale).simplify(tolerance, preserve_topology=False)
    grid = detail.grid_steps / STEPS_PER_DEGREE
    between = np.rint(shapely.get_coordinates(simple)[1:-1] / scale / grid) * grid
    return np.vstack([line[:1], between, line[-1:]])


def simplified_ring(
    ring: Points, across: NDArray[np.int64], detail_for: Callable[[int], Detail]
) -> Points:
    """Simplifies each stretch that has one neighbour, keeping the points where neighbours change."""
    is_on_date_line = np.abs(ring[:-1, 0]) > 179.9999
    corners = np.flatnonzero((across != np.roll(across, 1)) | is_on_date_line)
    if not corners.size:
        corners = np.lexsort(ring[:-1].T)[:1]
    twice = np.vstack([ring[:-1], ring])
    stretches = pairwise([*corners, corners[0] + len(across)])
    lines = [simplified_line(twice[a : b + 1], detail_for(across[a])) for a, b in stretches]
    result = np.vstack([line[:-1] for line in lines])
    if len(result) >= 3 and Polygon(result).area > Polygon(ring).area / 3:
        return result
    # An islet must not vanish, since the sea around it counts as its country.
    if not across.any():
        tolerance = detail_for(0).tolerance_m / METRES_PER_DEGREE
        return np.asarray(shapely.get_coordinates(Polygon(ring).simplify(tolerance)))
    return ring


def simplified(areas: list[Area], detail_between: Callable[[int, int], Detail]) -> list[Area]:
    """The areas as valid polygons. `detail_between` takes the labels on both sides of a line."""
    rings = [
        (label, shapely.get_coordinates(ring))
        for label, polygon in areas
        for ring in shapely.get_rings(polygon)
    ]
    with_neighbours = zip(rings, labels_across(rings), strict=True)
    simple = (
        simplified_ring(ring, across, partial(detail_between, label))
        for (label, ring), across in with_neighbours
    )
    result = []
    for label, polygon in areas:
        shell = next(simple)
        holes = [next(simple) for _ in polygon.interiors]
        result.append((label, shapely.make_valid(Polygon(shell, holes), method="structure")))
    return result
