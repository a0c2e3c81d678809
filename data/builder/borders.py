"""Builds countries.bin: the list of countries, and their land cut into cells of one degree.

mapglass uses the cells to find which country a position is in.
"""

import math
from collections import Counter
from itertools import pairwise, product
from pathlib import Path

import countries
import numpy as np
import shapely
import shapes
from countries import Country
from packing import archive, deltas, lines, varints
from shapely.affinity import translate
from shapely.geometry import LinearRing, LineString, Point, Polygon

STEPS_PER_DEGREE = 2048
BLOCK_DEGREES = 10
# A cell also holds the land within this distance (3 km), for positions just off the coast.
MARGIN_DEGREES = 0.028
COAST_TOLERANCE_DEGREES = 0.0073
# Coasts are rounded more coarsely than borders, because rounder numbers compress better.
COAST_STEPS_PER_DEGREE = 256

Vertex = tuple[float, ...]


def country_line(country: Country) -> str:
    """A country's line in block 0: its code, name, population, position and extent."""
    extent = shapes.main_extent(country.land)
    label = Point(country.label) if country.label else None
    # Natural Earth puts the label of a group of islands in the water between them.
    is_on_land = label and any(part.contains(label.buffer(0.02)) for part in country.land)
    if label is None or not is_on_land or not shapes.contains(extent, label):
        label = shapes.inner_point(country.land)
    degrees = (f"{value:.4f}" for value in (label.y, label.x, *extent))
    return "\t".join([country.code, country.name, str(country.population), *degrees])


def simplified_coast(coast: list[Vertex]) -> list[Vertex]:
    """A stretch of coast with the same two ends, and fewer, rounder points between them."""
    if len(coast) == 2:
        return coast
    # Shrink longitudes to their true length, so that the tolerance is the same in all directions.
    scale = (max(math.cos(math.radians(coast[0][1])), 0.1), 1)
    line = LineString(np.multiply(coast, scale)).simplify(COAST_TOLERANCE_DEGREES)
    between = shapely.get_coordinates(line)[1:-1] / scale
    between = np.rint(between * COAST_STEPS_PER_DEGREE) / COAST_STEPS_PER_DEGREE
    return [coast[0], *map(tuple, between.tolist()), coast[-1]]


def simplified_ring(ring: LinearRing, shared: set[Vertex]) -> list[Vertex]:
    """The ring with its coasts simplified. The `shared` vertices of land borders all stay."""
    points = list(ring.coords)
    kept = [i for i, point in enumerate(points) if point in shared or i in (0, len(points) - 1)]
    result = points[:1]
    for start, end in pairwise(kept):
        result += simplified_coast(points[start : end + 1])[1:]
    if len(result) >= 4 and Polygon(result).area > 0:
        return result
    # An islet must not vanish, since the sea around it counts as its country.
    return list(Polygon(ring).simplify(COAST_TOLERANCE_DEGREES).exterior.coords)


def land_pieces(listed: list[Country]) -> list[tuple[int, Polygon]]:
    """Every polygon of land with its country's number. Land near 180° is repeated beyond it."""
    countries_at_vertex = Counter(
        vertex
        for country in listed
        for vertex in set(map(tuple, shapely.get_coordinates(country.land).tolist()))
    )
    # A vertex that belongs to more than one country is on a land border.
    shared = {vertex for vertex, count in countries_at_vertex.items() if count > 1}
    result = []
    for number, country in enumerate(listed):
        for part in country.land:
            holes = [simplified_ring(ring, shared) for ring in part.interiors]
            land = shapely.make_valid(Polygon(simplified_ring(part.exterior, shared), holes))
            result.append((number, land))
            if part.bounds[0] < -179:
                result.append((number, translate(land, 360)))
            if part.bounds[2] > 179:
                result.append((number, translate(land, -360)))
    return result


def square_with_margin(west: int, south: int, side: int) -> Polygon:
    """A square of `side` degrees plus the margin, which spans more longitude near the poles."""
    latitude = min(max(abs(south), abs(south + side)), 86)
    across = MARGIN_DEGREES / math.cos(math.radians(latitude))
    north = south + side + MARGIN_DEGREES
    return shapely.box(west - across, south - MARGIN_DEGREES, west + side + across, north)


def rings(land: shapely.Geometry, west: int, south: int) -> list[list[list[int]]]:
    """The outlines and holes, in steps from the cell's corner and without their closing points."""
    polygons = shapely.get_parts(shapely.get_parts(land))
    return [
        np.rint((shapely.get_coordinates(ring)[:-1] - (west, south)) * STEPS_PER_DEGREE)
        .astype(int)
        .tolist()
        for ring in shapely.get_rings(polygons)
        if not ring.is_empty
    ]


def block(land: list[tuple[int, Polygon]], west: int, south: int) -> list[bytes]:
    """The columns of one block, whose cells go row by row from the south-west."""
    counts: list[int] = []
    points: list[list[int]] = []
    for row, column in product(range(BLOCK_DEGREES), repeat=2):
        corner = (west + column, south + row)
        cell = square_with_margin(*corner, 1)
        found = [
            (number, ring)
            for number, part in land
            if part.intersects(cell)
            for ring in rings(part.intersection(cell), *corner)
        ]
        counts.append(len(found))
        for number, ring in found:
            counts += [number, len(ring)]
            points += ring
    columns = [deltas(point[axis] for point in points) for axis in (0, 1)]
    return [varints([len(points)]) + columns[0], columns[1], varints(counts)]


def build(downloads: Path) -> bytes:
    """The contents of countries.bin."""
    listed = countries.load(downloads)
    land = land_pieces(listed)
    tree = shapely.STRtree([part for _, part in land])
    blocks = [[lines(map(country_line, listed))]]
    for south, west in product(range(-90, 90, BLOCK_DEGREES), range(-180, 180, BLOCK_DEGREES)):
        box = square_with_margin(west, south, BLOCK_DEGREES)
        near = [(land[i][0], land[i][1].intersection(box)) for i in sorted(tree.query(box))]
        blocks.append(block(near, west, south))
    return archive(blocks)
