"""Stores areas as the lines between them, so that a border is stored once for both of its sides.

"Partitions" in data/README.md describes the format.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
import shapes
from packing import deltas, signed, varints
from shapely.geometry import LineString
from shapely.geometry.base import BaseGeometry
from simplifying import STEPS_PER_DEGREE, Area

BLOCK_STEPS = 10 * STEPS_PER_DEGREE
COLUMNS = 36
ROWS = 18
MAX_SHIFT = 5
# A gap between areas that is on average narrower than this is an artefact of rounding.
SLIVER_STEPS = 3

# Steps east of 180° W and north of the South Pole.
Vertex = tuple[int, int]


@dataclass
class Arc:
    """A line with the same two areas beside it all along."""

    left: int
    right: int
    points: list[Vertex]

    def reversed(self) -> "Arc":
        return Arc(self.right, self.left, self.points[::-1])


def labelled_faces(areas: list[Area]) -> list[Area]:
    """Cuts the world along all outlines and the edges of all blocks, and labels each piece.

    Where areas overlap, the first one wins. The pieces are in whole steps.
    """
    areas = [(label, part) for label, area in areas for part in shapes.polygons(area)]
    polygons = shapely.transform(
        [polygon for _, polygon in areas],
        lambda points: (points.clip((-180, -90), (180, 90)) + (180, 90)) * STEPS_PER_DEGREE,
    )
    frames = [
        shapely.box(*np.multiply([column, row, column + 1, row + 1], BLOCK_STEPS))
        for column in range(COLUMNS)
        for row in range(ROWS)
    ]
    lines = shapely.union_all(shapely.get_rings([*polygons, *frames]), grid_size=1)
    faces = shapely.get_parts(shapely.polygonize([lines]))
    points = shapely.point_on_surface(faces)
    labels = np.zeros(len(faces), int)
    owners, owned = shapely.STRtree(points).query(polygons, "contains")
    for owner, face in sorted(zip(owners, owned, strict=True), reverse=True):
        labels[face] = areas[owner][0]
    tree = shapely.STRtree(polygons)
    is_narrow = 2 * shapely.area(faces) < SLIVER_STEPS * shapely.length(faces)
    for face in np.flatnonzero(is_narrow & (labels == 0)):
        for owner in tree.query_nearest(points[face], 2 * SLIVER_STEPS)[:1]:
            labels[face] = areas[owner][0]
    return list(zip(labels.tolist(), faces, strict=True))


def vertices(line: BaseGeometry) -> list[Vertex]:
    return [(x, y) for x, y in shapely.get_coordinates(line).astype(int).tolist()]


def arcs_by_block(faces: list[Area]) -> list[list[Arc]]:
    """The arcs of each block: the lines between different labels, and the block's west edge."""
    label_on_left: dict[tuple[Vertex, Vertex], int] = {}
    for label, face in faces:
        if label:
            for ring in map(vertices, shapely.get_rings(shapely.orient_polygons(face))):
                label_on_left |= dict.fromkeys(pairwise(ring), label)
    edges = defaultdict(list)
    for (start, end), left in label_on_left.items():
        right = label_on_left.get((end, start), 0)
        column = (start[0] + end[0]) // 2 // BLOCK_STEPS
        row = (start[1] + end[1]) // 2 // BLOCK_STEPS
        is_at_pole = start[1] == end[1] and start[1] in (0, ROWS * BLOCK_STEPS)
        if is_at_pole or column == COLUMNS:
            continue
        # The date line is no border.
        if start[0] == end[0] == 0:
            right = left
        is_west_edge = start[0] == end[0] == column * BLOCK_STEPS
        if left > right or left == right and is_west_edge and start > end:
            edges[row * COLUMNS + column, left, right].append(LineString([start, end]))
    blocks: list[list[Arc]] = [[] for _ in range(COLUMNS * ROWS)]
    for (block, left, right), lines in sorted(edges.items()):
        merged = shapely.line_merge(shapely.multilinestrings(lines), directed=True)
        blocks[block] += [Arc(left, right, vertices(line)) for line in shapely.get_parts(merged)]
    return blocks


def chained(arcs: list[Arc]) -> list[Arc]:
    """The arcs, ordered and turned so that each starts at or near the end of the previous one."""
    either_way = [way for arc in arcs for way in (arc, arc.reversed())]
    starts = np.array([arc.points[0] for arc in either_way], float).reshape(-1, 2)
    result: list[Arc] = []
    for _ in arcs:
        end = result[-1].points[-1] if result else (0, 0)
        nearest = int(np.abs(starts - end).sum(axis=1).argmin())
        starts[[nearest, nearest ^ 1]] = np.inf
        result.append(either_way[nearest])
    return result


def shift_of(arc: Arc) -> int:
    """The number of low bits that are zero in all the arc's inner points."""
    bits = 1 << MAX_SHIFT
    for x, y in arc.points[1:-1]:
        bits |= x | y
    return (bits & -bits).bit_length() - 1


def split_at_fine_points(arc: Arc) -> list[Arc]:
    """Ends the arc at each of its few unrounded points, which would make all its points cost more."""
    inner = arc.points[1:-1]
    for shift in range(MAX_SHIFT, 0, -1):
        fine = [index for index, (x, y) in enumerate(inner, 1) if (x | y) % (1 << shift)]
        # A point saves two bits for each bit of shift, and an arc costs about four bytes.
        if len(fine) * 16 <= len(inner) * shift and len(fine) * 4 <= len(inner):
            cuts = pairwise([0, *fine, len(arc.points) - 1])
            return [Arc(arc.left, arc.right, arc.points[a : b + 1]) for a, b in cuts]
    return [arc]


def block_columns(number: int, arcs: list[Arc]) -> list[bytes]:
    """The columns of one block."""
    arcs = [piece for arc in chained(arcs) for piece in split_at_fine_points(arc)]
    labels = sorted({label for arc in arcs for label in (arc.left, arc.right)})
    sides = []
    shapes_of_arcs = []
    ends = []
    inner = []
    x, y = number % COLUMNS * BLOCK_STEPS, number // COLUMNS * BLOCK_STEPS
    for arc in arcs:
        shift = shift_of(arc)
        sides += [labels.index(arc.left), labels.index(arc.right)]
        shapes_of_arcs += [len(arc.points) - 2, shift]
        for index, (next_x, next_y) in enumerate(arc.points):
            if index in (0, len(arc.points) - 1):
                ends += [next_x - x, next_y - y]
            else:
                inner += [(next_x >> shift) - (x >> shift), (next_y >> shift) - (y >> shift)]
            x, y = next_x, next_y
    head = varints([len(labels)]) + deltas(labels) + varints([len(arcs), *sides])
    return [head + varints(shapes_of_arcs), signed(ends), signed(inner)]
