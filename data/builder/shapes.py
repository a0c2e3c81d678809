"""Finds a representative point and a bounding box for shapes, including those that cross 180°."""

import shapely
from shapely.affinity import translate
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

# West, south, east and north. In a box that crosses the date line, east is above 180.
Box = tuple[float, float, float, float]


def polygons(shapes: BaseGeometry | list[BaseGeometry]) -> list[BaseGeometry]:
    """The non-empty polygons among the shapes, from collections that are up to two deep."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def gathered(parts: list[BaseGeometry]) -> list[BaseGeometry]:
    """The parts, moved by 360° where needed to join the largest on its side of the date line."""
    middle = max(parts, key=lambda part: part.area).centroid.x
    return [translate(part, 360 * round((middle - part.centroid.x) / 360)) for part in parts]


def bounding_box(shapes: list[BaseGeometry]) -> Box:
    """The box around the shapes, with its west edge between -180 and 180."""
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    if east - west >= 359.9:
        return -180, south, 180, north
    shift = 360 * (west < -180) - 360 * (west >= 180)
    return west + shift, south, east + shift, north


def whole_extent(parts: list[BaseGeometry]) -> Box:
    return bounding_box(gathered(parts))


def main_extent(parts: list[BaseGeometry]) -> Box:
    """The box around the largest part and the parts near it, leaving out distant islands.

    The box grows until no more parts are within 2° of it, or 6° for a large part.
    """
    main = max(parts, key=lambda part: part.area)
    parts = gathered(parts)
    box = main.envelope
    while True:
        near = [p for p in parts if box.distance(p.envelope) < (6 if p.area > main.area / 4 else 2)]
        grown = shapely.box(*shapely.total_bounds(near))
        if grown.equals(box):
            return bounding_box([box])
        box = grown


def inner_point(parts: list[BaseGeometry]) -> Point:
    """The point nearest the centroid that is well inside one of the parts."""
    whole = shapely.union_all(gathered(parts))
    main = max(polygons(whole), key=lambda part: part.area)
    step = main.area**0.5 / 100
    radius = shapely.maximum_inscribed_circle(main, step).length
    # Shrink the shape, which leaves only points that are well away from its edge.
    core = whole.simplify(radius / 20).buffer(-radius / 3, quad_segs=2)
    x, y = shapely.shortest_line(core, whole.centroid).coords[0]
    return Point((x + 180) % 360 - 180, y)


def contains(box: Box, point: Point) -> bool:
    west, south, east, north = box
    return bool(south <= point.y <= north and (point.x - west) % 360 <= east - west)
