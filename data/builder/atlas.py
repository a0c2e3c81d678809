"""Builds atlas.bin: water, rivers and boundaries as a pyramid of Web Mercator vector tiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import natural_earth
import numpy as np
import shapely
from entropy import with_model
from natural_earth import Ranked
from numpy.typing import NDArray
from packing import indexed
from shapely import STRtree
from shapely.affinity import translate
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from vector_tile import layer

# How far a tile's shapes reach past its edges, as a fraction of its width.
BUFFER = 1 / 128


@dataclass(frozen=True)
class Detail:
    """How finely a level is drawn. Lengths are in tile units."""

    extent: int
    tolerance: float
    state_tolerance: float
    # Islands and lakes with less area than a square of this side are left out.
    min_side: float


# The last level is enlarged for all higher zooms, so it gets most of the file's size.
LEVELS = [*[Detail(1024, 1.2, 1.5, 3)] * 5, Detail(4096, 0.7, 2, 1.5)]


def mercator(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    """Projects longitudes and latitudes onto the unit square of Web Mercator, with y down.

    Antarctica continues past the square's lower edge.
    """
    # Rounding puts points that are nearly on the date line exactly on it.
    longitude, latitude = degrees.round(6).T
    north = np.arcsinh(np.tan(np.radians(latitude.clip(-89.9, 89.9))))
    return np.column_stack([longitude / 360 + 0.5, 0.5 - north / (2 * np.pi)])


def parts_of(shapes: BaseGeometry | Sequence[BaseGeometry], kind: str) -> list[BaseGeometry]:
    """The non-empty parts of one geometry type, from collections that are up to two deep."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return [part for part in parts if part.geom_type == kind and not part.is_empty]


def repaired(shapes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """The shapes as valid polygons."""
    return parts_of(shapely.make_valid(shapes, method="structure"), "Polygon")


def continued_past_date_line(land: list[BaseGeometry]) -> list[BaseGeometry]:
    """The land, repeated past the date line and merged, so that no coast runs along that line."""
    inner = []
    outer = []
    for part in land:
        west, _, east, _ = part.bounds
        shifts = [1] * (west < BUFFER) + [-1] * (east > 1 - BUFFER)
        if shifts:
            outer += [translate(part, shift) for shift in (0, *shifts)]
        else:
            inner.append(part)
    joined = shapely.union_all(outer).intersection(shapely.box(-0.1, -0.1, 1.1, 1.1))
    return inner + parts_of(joined, "Polygon")


def level_polygons(polygons: list[BaseGeometry], level: int) -> STRtree:
    """An index of the polygons, simplified in a level's units, without those too small to see."""
    detail = LEVELS[level]
    scale = detail.extent << level
    min_area = (detail.min_side / scale) ** 2
    kept = [
        Polygon(part.exterior, [hole for hole in part.interiors if Polygon(hole).area >= min_area])
        for part in polygons
        if part.area >= min_area
    ]
    scaled = shapely.transform(kept, lambda points: points * scale)
    return STRtree(repaired(shapely.simplify(scaled, detail.tolerance)))


def level_lines(ranked: list[Ranked], level: int, tolerance: float) -> STRtree:
    """An index of the lines that a level shows, simplified in its units.

    The lines are first joined end to end, because long lines simplify better.
    """
    shown = parts_of([line for line, first in ranked if first <= level], "LineString")
    scale = LEVELS[level].extent << level
    joined = shapely.line_merge(shapely.MultiLineString(shown))
    scaled = shapely.transform(joined, lambda points: mercator(points) * scale)
    return STRtree(shapely.simplify(parts_of(scaled, "LineString"), tolerance))


def clip(tree: STRtree, frame: Polygon) -> list[BaseGeometry]:
    """The parts of the tree's shapes that lie inside the frame."""
    near = tree.geometries[np.sort(tree.query(frame))]
    return list(shapely.intersection(near, frame))


def tile(trees: list[STRtree], extent: int, column: int, row: int) -> bytes:
    """One vector tile, or no bytes if it is empty. The trees are in the order of `build`."""
    corner = np.array([column, row]) * extent
    frame = shapely.box(*(corner - extent * BUFFER), *(corner + extent * (1 + BUFFER)))
    land, lakes, rivers, countries, states = (clip(tree, frame) for tree in trees)

    def snapped(shapes: Sequence[BaseGeometry], kind: str = "LineString") -> list[BaseGeometry]:
        """The shapes rounded to whole units, measured from the tile's corner."""
        whole = parts_of(shapely.set_precision(parts_of(shapes, kind), 1), kind)
        return list(shapely.transform(whole, lambda points: points - corner))

    sea = frame.difference(shapely.union_all(parts_of(land, "Polygon")))
    water = shapely.union_all([sea, *parts_of(lakes, "Polygon")], grid_size=1)
    return (
        layer("water", extent, None, [(snapped([water], "Polygon"), "")])
        + layer("waterway", extent, "class", [(snapped(rivers), "river")])
        + layer("boundary", extent, "admin_level", [(snapped(states), 4), (snapped(countries), 2)])
    )


def build(downloads: Path) -> bytes:
    """The contents of atlas.bin."""
    land = continued_past_date_line(
        repaired(shapely.transform(natural_earth.land(downloads), mercator))
    )
    lakes = repaired(shapely.transform(natural_earth.lakes(downloads), mercator))
    rivers = natural_earth.rivers(downloads)
    countries = natural_earth.country_lines(downloads)
    states = natural_earth.state_lines(downloads)
    tiles = []
    for level, detail in enumerate(LEVELS):
        trees = [
            level_polygons(land, level),
            level_polygons(lakes, level),
            level_lines(rivers, level, detail.tolerance),
            level_lines(countries, level, detail.tolerance),
            level_lines(states, level, detail.state_tolerance),
        ]
        side = range(2**level)
        tiles += [tile(trees, detail.extent, column, row) for row in side for column in side]
    return indexed(with_model(tiles))
