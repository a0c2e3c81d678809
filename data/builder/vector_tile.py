"""Encodes Mapbox Vector Tiles (version 2.1) from shapes whose coordinates are whole tile units.

The format is a protocol buffer, of which only two wire types are needed here.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from packing import signed, varints
from shapely.geometry.base import BaseGeometry

MOVE_TO, LINE_TO, CLOSE_PATH = 1, 2, 7
LINES, POLYGONS = 2, 3
# Field numbers from the specification's vector_tile.proto.
TILE_LAYERS = 3
LAYER_NAME, LAYER_FEATURES, LAYER_KEYS, LAYER_VALUES, LAYER_EXTENT = 1, 2, 3, 4, 5
LAYER_VERSION = 15
FEATURE_TAGS, FEATURE_TYPE, FEATURE_GEOMETRY = 2, 3, 4
VALUE_STRING, VALUE_INT = 1, 4
# The parts of one feature, and the value of its layer's attribute.
Feature = tuple[Sequence[BaseGeometry], str | int]


def varint_field(field: int, value: int) -> bytes:
    return varints([field << 3, value])


def bytes_field(field: int, body: bytes) -> bytes:
    """A length-delimited field, which holds a string, a message or packed numbers."""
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
        # A command has its id in the lowest three bits, and its repeat count above them.
        coded += varints([1 << 3 | MOVE_TO]) + signed(steps[:2])
        coded += varints([(len(points) - 1) << 3 | LINE_TO]) + signed(steps[2:])
        if closed:
            coded += varints([1 << 3 | CLOSE_PATH])
    kind = POLYGONS if closed else LINES
    return varint_field(FEATURE_TYPE, kind) + bytes_field(FEATURE_GEOMETRY, bytes(coded))


def layer(name: str, extent: int, key: str | None, features: list[Feature]) -> bytes:
    """A layer with at most one attribute, or no bytes if it has no features.

    A tile is its layers, concatenated.
    """
    features = [(parts, value) for parts, value in features if parts]
    if not features:
        return b""
    body = varint_field(LAYER_VERSION, 2)
    body += bytes_field(LAYER_NAME, name.encode())
    body += varint_field(LAYER_EXTENT, extent)
    if key:
        body += bytes_field(LAYER_KEYS, key.encode())
        for _, value in features:
            if isinstance(value, str):
                coded = bytes_field(VALUE_STRING, value.encode())
            else:
                coded = varint_field(VALUE_INT, value)
            body += bytes_field(LAYER_VALUES, coded)
    for index, (parts, _) in enumerate(features):
        # A tag is the index of a key and the index of a value. Each feature has its own value.
        tags = bytes_field(FEATURE_TAGS, varints([0, index])) if key else b""
        body += bytes_field(LAYER_FEATURES, tags + geometry(parts))
    return bytes_field(TILE_LAYERS, body)
