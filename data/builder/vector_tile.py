"""Writes Mapbox Vector Tiles 2.1 from shapes in whole tile units."""

from collections.abc import Sequence

import numpy as np
import shapely
from packing import signed, varints
from shapely.geometry.base import BaseGeometry

MOVE_TO, LINE_TO, CLOSE_PATH = 1, 2, 7
LINES, POLYGONS = 2, 3
# The parts of one feature, and the value of its layer's attribute.
Feature = tuple[Sequence[BaseGeometry], str | int]


def number(field: int, value: int) -> bytes:
    return varints([field << 3, value])


def message(field: int, body: bytes) -> bytes:
    return varints([field << 3 | 2, len(body)]) + body


def geometry(parts: Sequence[BaseGeometry]) -> bytes:
    """The type and the drawing commands of a feature."""
    closed = parts[0].geom_type == "Polygon"
    # A positive area is clockwise when y points down.
    paths = shapely.get_rings(shapely.orient_polygons(parts)) if closed else parts
    coded = bytearray()
    cursor = np.zeros((1, 2), int)
    for path in paths:
        points = shapely.get_coordinates(path).round().astype(int)[: -1 if closed else None]
        steps = np.diff(points, axis=0, prepend=cursor).ravel().tolist()
        cursor = points[-1:]
        coded += varints([1 << 3 | MOVE_TO]) + signed(steps[:2])
        coded += varints([(len(points) - 1) << 3 | LINE_TO]) + signed(steps[2:])
        if closed:
            coded += varints([1 << 3 | CLOSE_PATH])
    return number(3, POLYGONS if closed else LINES) + message(4, bytes(coded))


def layer(name: str, extent: int, key: str | None, features: list[Feature]) -> bytes:
    """A layer with at most one attribute, or nothing if it is empty. A tile is a run of these."""
    features = [(parts, value) for parts, value in features if parts]
    if not features:
        return b""
    body = number(15, 2) + message(1, name.encode()) + number(5, extent)
    if key:
        body += message(3, key.encode())
        for _, value in features:
            coded = message(1, value.encode()) if isinstance(value, str) else number(4, value)
            body += message(4, coded)
    for index, (parts, _) in enumerate(features):
        tags = message(2, varints([0, index])) if key else b""
        body += message(2, tags + geometry(parts))
    return message(3, body)
