"""Where to put a shape's point, and which box to show of it."""

import shapely
from shapely.affinity import translate
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

# West, south, east, north. East exceeds 180 across the date line.
Box = tuple[float, float, float, float]


def polygons(shapes: BaseGeometry | list[BaseGeometry]) -> list[BaseGeometry]:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def gathered(parts: list[BaseGeometry]) -> list[BaseGeometry]:
    """All parts on the same side of the date line as the largest."""
    middle = max(parts, key=lambda part: part.area).centroid.x
    return [translate(part, 360 * round((middle - part.centroid.x) / 360)) for part in parts]


def edges(shapes: list[BaseGeometry]) -> Box:
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    if east - west >= 359.9:
        return -180, south, 180, north
    turn = 360 * (west < -180) - 360 * (west >= 180)
    return west + turn, south, east + turn, north


def whole_extent(parts: list[BaseGeometry]) -> Box:
    return edges(gathered(parts))


def main_extent(parts: list[BaseGeometry]) -> Box:
    """The box around the main landmass and what lies near it."""
    main = max(parts, key=lambda part: part.area)
    parts, box = gathered(parts), main.envelope
    while True:
        near = [p for p in parts if box.distance(p.envelope) < (6 if p.area > main.area / 4 else 2)]
        grown = shapely.box(*shapely.total_bounds(near))
        if grown.equals(box):
            return edges([box])
        box = grown


def inner_point(parts: list[BaseGeometry]) -> Point:
    """The point nearest the centroid that is well inside one of the parts."""
    whole = shapely.union_all(gathered(parts))
    main = max(polygons(whole), key=lambda part: part.area)
    step = main.area**0.5 / 100
    radius = shapely.maximum_inscribed_circle(main, step).length
    core = whole.simplify(radius / 20).buffer(-radius / 3, quad_segs=2)
    x, y = shapely.shortest_line(core, whole.centroid).coords[0]
    return Point((x + 180) % 360 - 180, y)


def contains(box: Box, point: Point) -> bool:
    west, south, east, north = box
    return bool(south <= point.y <= north and (point.x - west) % 360 <= east - west)
