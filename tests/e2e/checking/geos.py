"""Makes geometries in which touching and collinear edges abound, and asks GEOS about each.

    geos.py table COUNT           print tests/data/validity.tsv
    geos.py files COUNT FOLDER    write the geometries in several formats, with GEOS's answers
    geos.py answers FILE          print GEOS's answers for any file that GDAL reads

An answer is the kind of fault and GEOS's place for it, or null for a valid geometry.
"""

import json
import math
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import geopandas
import pyogrio
import shapely

Point = tuple[int, int]
Ring = list[Point]
Polygon = list[Ring]
Answer = tuple[str, float, float] | None

KINDS = {
    "Self-intersection": "self-intersection",
    "Ring Self-intersection": "ring-self-intersection",
    "Hole lies outside shell": "hole-outside-shell",
    "Holes are nested": "nested-holes",
    "Nested shells": "nested-shells",
    "Interior is disconnected": "disconnected-interior",
    "Too few points in geometry component": "too-few-points",
    "Invalid Coordinate": "invalid-coordinate",
}


def square(low: int, high: int) -> Ring:
    return [(low, low), (high, low), (high, high), (low, high)]


def scribble(size: int, count: int) -> Ring:
    return [(random.randint(0, size), random.randint(0, size)) for _ in range(count)]


def small_ring(size: int) -> Ring:
    """A triangle or a quadrilateral that is usually simple."""
    reach = random.randint(1, 3)
    x, y = random.choice(scribble(size - reach, 1))
    if random.random() < 0.2:
        return [(x + dx, y + dy) for dx, dy in square(0, reach)]
    while True:
        ring = [(x + dx, y + dy) for dx, dy in scribble(reach, 3)]
        if shapely.Polygon(ring).area > 0:
            return ring


def star(size: int, count: int) -> Ring:
    middle = size / 2 + 0.1
    return sorted(scribble(size, count), key=lambda p: math.atan2(p[1] - middle, p[0] - middle))


def grown(size: int) -> list[Polygon]:
    """Adds holes and shells while the geometry stays valid, and then perhaps one that need not."""
    polygons = [[random.choice([square(0, size), star(size, 12)])]]
    for attempt in range(random.randint(2, 40), -1, -1):
        ring = small_ring(size)
        larger = [list(polygon) for polygon in polygons]
        if random.random() < 0.3:
            larger.append([ring])
        else:
            random.choice(larger).append(ring)
        answer = answer_for(shapely.from_wkt(wkt_of(larger)))
        is_subtle = answer is not None and answer[0] != "self-intersection"
        if answer is None or (attempt < 3 and is_subtle):
            polygons = larger
    return polygons


def concentric() -> list[Polygon]:
    """Deals rings that lie inside each other out to polygons at random."""
    diamond = [(5, 0), (10, 5), (5, 10), (0, 5)]
    rings = [square(0, 10), random.choice([square(1, 9), diamond]), square(3, 7), square(4, 6)]
    rings = random.sample(rings, random.randint(2, 4))
    if random.random() < 0.7:
        rings.sort()
    polygons = [[rings[0]]]
    for ring in rings[1:]:
        if random.random() < 0.4:
            polygons.append([ring])
        else:
            random.choice(polygons).append(ring)
    return polygons


def random_polygons() -> list[Polygon]:
    size = random.randint(3, 8)
    match random.randrange(8):
        case 0:
            return [[scribble(size - 1, random.randint(3, 7))]]
        case 1:
            return [[star(size, random.randint(4, 14))]]
        case 2:
            return [[small_ring(size)] for _ in range(random.randint(2, 4))]
        case 3:
            return [[square(0, size)] + [small_ring(size) for _ in range(random.randint(1, 4))]]
        case 4:
            return concentric()
        case _:
            return grown(size)


def wkt_of(polygons: list[Polygon]) -> str:
    def ring_text(ring: Ring) -> str:
        return "(" + ",".join(f"{x} {y}" for x, y in [*ring, ring[0]]) + ")"

    texts = ["(" + ",".join(map(ring_text, polygon)) + ")" for polygon in polygons]
    return f"POLYGON{texts[0]}" if len(texts) == 1 else f"MULTIPOLYGON({','.join(texts)})"


def disguised(ring: Ring) -> Ring:
    """The same ring from another corner, perhaps the other way round or with a point repeated."""
    start = random.randrange(len(ring))
    ring = ring[start:] + ring[: start + (random.random() < 0.1)]
    return ring[:: random.choice([1, -1])]


def random_wkts() -> Iterator[str]:
    random.seed(1)
    while True:
        polygons = [list(map(disguised, polygon)) for polygon in random_polygons()]
        random.shuffle(polygons)
        yield wkt_of(polygons)


def answer_for(geometry: shapely.Geometry | None) -> Answer:
    found = re.fullmatch(r"(.*)\[(\S+) ([^ \]]+).*", shapely.is_valid_reason(geometry) or "")
    return (KINDS[found[1]], float(found[2]), float(found[3])) if found else None


def answers_for(path: Path) -> dict[int, Answer]:
    """The answers for the geometries as GDAL reads them, by row number."""
    geometries = pyogrio.read_dataframe(path, columns=[]).geometry
    return dict(enumerate(map(answer_for, geometries)))


def print_table(count: int) -> None:
    """Prints `count` short geometries for each answer."""
    print(f"# GEOS {shapely.geos_version_string}, from tests/e2e/checking/geos.py table {count}")
    printed: Counter[str] = Counter()
    for wkt in random_wkts():
        answer = answer_for(shapely.from_wkt(wkt))
        kind = answer[0] if answer else "valid"
        if len(wkt) < 140 and printed[kind] < count * (3 if kind == "valid" else 1):
            printed[kind] += 1
            print(kind, wkt, sep="\t")
        if printed.total() == count * (len(KINDS) + 2):
            return


def is_inside_out(geometry: shapely.Geometry) -> bool:
    """In a Shapefile, shells inside their holes are a sound shape whose rings run the other way."""
    return all(polygon.area < 0 for polygon in shapely.get_parts(geometry))


def write_files(count: int, folder: Path) -> None:
    grid = shapely.from_wkt([wkt for wkt, _ in zip(random_wkts(), range(count), strict=False)])
    # A tenth is no exact float, so points that were in line now miss it by the last bit.
    in_degrees = geopandas.GeoDataFrame(
        geometry=shapely.transform(grid, lambda xy: xy / 10 + 1), crs=4326
    )
    in_metres = geopandas.GeoDataFrame(
        geometry=shapely.transform(grid, lambda xy: xy * 10 + 5e5), crs=32633
    )
    on_grid = geopandas.GeoDataFrame(geometry=grid, crs=4326)
    answers = {}
    for name, frame in [("grid", on_grid), ("degrees", in_degrees), ("metres", in_metres)]:
        frame.to_parquet(folder / f"{name}.parquet")
        frame.to_file(folder / f"{name}.fgb", SPATIAL_INDEX="NO", promote_to_multi=False)
        frame.to_file(folder / f"{name}.gpkg")
        (folder / f"{name}.geojson").write_text(frame.to_json())
        srid = f"SRID={frame.crs.to_epsg()};"
        cells = [
            f'x,"{srid}{wkb}"'
            for wkb in shapely.to_wkt(frame.geometry.array, rounding_precision=-1)
        ]
        if frame is in_degrees:
            # GEOS's WKT rounds away the last bit.
            cells = [f"x,{wkb}" for wkb in shapely.to_wkb(frame.geometry.array, hex=True)]
        (folder / f"{name}.csv").write_text("\n".join(["name,geometry", *cells]))
        for extension in ["parquet", "fgb", "gpkg", "geojson", "csv"]:
            first_row = 1 if extension == "gpkg" else 0
            answers[f"{name}.{extension}"] = dict(
                enumerate(map(answer_for, frame.geometry), first_row)
            )
    # These formats do not keep the grouping of rings, so GEOS has to judge what GDAL reads back.
    for name, driver in [("grid.shp", "ESRI Shapefile"), ("grid.kml", "KML")]:
        on_grid.to_file(folder / name, driver=driver)
        answers[name] = answers_for(folder / name)
    # GDAL mends some groupings as it reads a Shapefile, and spoils others. Those have no answer.
    answers["grid.shp"] = {
        row: answer
        for row, answer in answers["grid.shp"].items()
        if bool(answer) == bool(answers["grid.fgb"][row]) and not is_inside_out(grid[row])
    }
    print(json.dumps(answers))


def main() -> None:
    match sys.argv[1:]:
        case ["table", count]:
            print_table(int(count))
        case ["files", count, folder]:
            write_files(int(count), Path(folder))
        case ["answers", path]:
            print(json.dumps({path: answers_for(Path(path))}))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
