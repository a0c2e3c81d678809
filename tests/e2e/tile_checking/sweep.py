"""Makes tiles from known features, and checks that mapglass reads the same features from them.

    sweep.py MAPGLASS gdal|tippecanoe

The files are written to the current folder. Each set of tiles prints one line, and the exit status
is 1 if any of them differs.
"""

import csv
import io
import itertools
import json
import math
import random
import re
import sqlite3
import subprocess
import sys
from pathlib import Path
from typing import Any

from shapely import LineString, Point, Polygon
from shapely.geometry import mapping

Features = list[tuple[Any, dict[str, Any]]]

ZOOM = 9
# The data surrounds 0,0, where tiles of every level meet.
REACH = 2.5
GDAL_OPTIONS = [
    ("folder", ""),
    ("mbtiles", ""),
    ("folder", "BUFFER=0"),
    ("mbtiles", "BUFFER=400"),
    ("folder", "COMPRESS=NO TILE_EXTENSION=mvt"),
    ("folder", "EXTENT=1000"),
    ("mbtiles", "EXTENT=16384 MINZOOM=8"),
    ("folder", "SIMPLIFICATION=4 SIMPLIFICATION_MAX_ZOOM=1"),
]
TIPPECANOE_OPTIONS = [
    ("pmtiles", ""),
    ("mbtiles", "--generate-ids"),
    ("folder", "--no-tile-compression"),
    ("pmtiles", "--buffer=0"),
    ("mbtiles", "--buffer=40 --minimum-zoom=9"),
    ("pmtiles", "--full-detail=10 --no-tile-stats"),
    ("mbtiles", "--no-clipping"),
    ("pmtiles", "--no-line-simplification --hilbert --reorder"),
    ("mbtiles", "--detect-shared-borders --cluster-distance=10 --cluster-maxzoom=8"),
]


def run(*words: str) -> str:
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words)}: {done.stdout[-2000:]}{done.stderr}")
    return done.stdout


def make_layers() -> dict[str, Features]:
    chance = random.Random(7)

    def place() -> tuple[float, float]:
        return chance.uniform(-REACH, REACH), chance.uniform(-REACH, REACH)

    def star(x: float, y: float, radius: float) -> list[tuple[float, float]]:
        turns = [(step * math.tau / 14, radius * chance.uniform(0.6, 1)) for step in range(14)]
        return [(x + far * math.cos(turn), y + far * math.sin(turn)) for turn, far in turns]

    def walk() -> LineString:
        path = [place()]
        for _ in range(12):
            x, y = path[-1]
            path.append((x + chance.uniform(-0.5, 0.5), y + chance.uniform(-0.5, 0.5)))
        return LineString(path)

    # The last points and lines lie exactly on the edges of tiles, and pass through their corners.
    points = [Point(place()) for _ in range(300)]
    points += [Point(0, 0), Point(0, 1.1), Point(-0.4, 0)]
    lines = [walk() for _ in range(60)]
    lines += [LineString([(-2, -2), (2, 2)]), LineString([(0, -2), (0, 2)])]
    middles = [(x * 1.1, y * 1.1) for x in range(-2, 3) for y in range(-2, 3)]
    areas = [Polygon(star(x, y, 0.54), [star(x, y, 0.2)]) for x, y in middles]

    def with_attributes(shapes: list[Any]) -> Features:
        return [
            (shape, {"n": n, "name": f"Zoë {n}", "depth": n / 4 - 7, "is_even": n % 2 == 0})
            for n, shape in enumerate(shapes)
        ]

    return {
        "points": with_attributes(points),
        "lines": with_attributes(lines),
        "areas": with_attributes(areas),
        # Only their geometry tells these apart.
        "alike": [(line, {"n": 1}) for line in lines],
    }


def write_layers(layers: dict[str, Features]) -> None:
    for name, features in layers.items():
        members = [
            {"type": "Feature", "geometry": mapping(shape), "properties": attributes}
            for shape, attributes in features
        ]
        collection = {"type": "FeatureCollection", "features": members}
        Path(f"{name}.geojson").write_text(json.dumps(collection))


def make_with_gdal(path: str, options: str, names: list[str]) -> None:
    if not Path("all.gpkg").exists():
        for name in names:
            run("ogr2ogr", "-append", "all.gpkg", f"{name}.geojson")
    flags = [word for option in [f"MAXZOOM={ZOOM}", *options.split()] for word in ("-dsco", option)]
    run("ogr2ogr", "-f", "MVT", path, "all.gpkg", *flags)


def make_with_tippecanoe(path: str, options: str, names: list[str]) -> None:
    output = "-o" if "." in path else "-e"
    inputs = [f"-L{name}:{name}.geojson" for name in names]
    run("tippecanoe", "-q", f"-z{ZOOM}", output, path, *options.split(), *inputs)


def stored_size(path: str, z: int, x: int, y: int) -> int | None:
    if path.endswith(".mbtiles"):
        sql = "SELECT length(tile_data) FROM tiles WHERE (zoom_level, tile_column, tile_row) = "
        row = sqlite3.connect(path).execute(sql + "(?, ?, ?)", (z, x, 2**z - 1 - y)).fetchone()
        return int(row[0]) if row else None
    return next((file.stat().st_size for file in Path(f"{path}/{z}/{x}").glob(f"{y}.*")), None)


def check_layer(mapglass: str, path: str, name: str, features: Features, slack: float) -> list[str]:
    faults = []
    report = json.loads(run(mapglass, "info", path, "--layer", name, "--stats", "--json"))
    layer = report["layers"][0]
    if layer["features"] != len(features):
        faults.append(f"{layer['features']} {name}, not {len(features)}")
    for stats in layer["stats"]:
        if stats["name"] in ("n", "depth"):
            values = [attributes[stats["name"]] for _, attributes in features]
            expected = [min(values), max(values), sum(values) / len(values)]
            found = [stats["min"], stats["max"], stats["mean"]]
            if math.dist(expected, found) > 1e-9:
                faults.append(f"{name}.{stats['name']} is {found}, not {expected}")
    edges = list(zip(*(shape.bounds for shape, _ in features), strict=True))
    bounds = [min(edges[0]), min(edges[1]), max(edges[2]), max(edges[3])]
    if math.dist(bounds, layer["bounds"]) > 2 * slack:
        faults.append(f"{name} lie in {layer['bounds']}, not {bounds}")
    if name in ("points", "lines"):
        for shape, attributes in features[-3:]:
            x, y = shape.coords[0]
            near = ["--within", str(slack * 111_000), "--json", "--", f"geo:{y},{x}", path]
            hits = json.loads(run(mapglass, "inspect", "--layer", name, *near))["layers"][0]
            if [hit["properties"] for hit in hits["features"]].count(attributes) != 1:
                faults.append(f"{attributes} is not once among {hits}")
    return faults


def check_coverage(mapglass: str, path: str, areas: Features, slack: float) -> list[str]:
    """Asks which area holds each of many positions."""
    chance = random.Random(8)
    probes = [Point(chance.uniform(-3, 3), chance.uniform(-3, 3)) for _ in range(1500)]
    Path("probes.csv").write_text("lon,lat\n" + "".join(f"{p.x},{p.y}\n" for p in probes))
    table = run(mapglass, "convert", "probes.csv", "--sample", path, "--layer", "areas")
    faults = []
    for probe, row in zip(probes, csv.DictReader(io.StringIO(table)), strict=True):
        holder = next((str(own["n"]) for shape, own in areas if shape.contains(probe)), "")
        if row["n"] != holder and all(shape.boundary.distance(probe) > slack for shape, _ in areas):
            faults.append(f"{probe} is in {row['n']!r}, not {holder!r}")
    return faults


def check_sizes(mapglass: str, path: str) -> list[str]:
    view = ["--zoom", str(ZOOM), "--detail", "fine", "--size", "300x100", "0.01,0.01"]
    plain = ["--grid", "tiles", "--color", "none", "--labels", "off"]
    lines = run(mapglass, "render", path, *view, *plain).splitlines()
    faults = []
    count = 0
    for line, below in itertools.pairwise(lines):
        for label in re.finditer(r"(\d+)/(\d+)/(\d+)", line):
            size = stored_size(path, *map(int, label.groups()))
            expected = "missing" if size is None else f"{size:,} B"
            count += 1
            if expected not in below[max(label.start() - 4, 0) : label.end() + 4]:
                faults.append(f"{label.group()} is not labelled {expected}")
    return faults if count >= 40 else [f"only {count} tiles are labelled"]


def check_list(mapglass: str, path: str, names: list[str]) -> list[str]:
    details = json.loads(run(mapglass, "info", path, "--json"))["layers"][0]["vector_layer_details"]
    by_name = {layer["name"]: layer for layer in details}
    types = {field["name"]: field["type"] for field in by_name["areas"]["fields"]}
    expected = {"n": "number", "name": "text", "depth": "number", "is_even": "boolean"}
    is_right = set(by_name) == set(names) and by_name["areas"]["max_zoom"] == ZOOM
    return [] if is_right and expected.items() <= types.items() else [f"the layers are {details}"]


def main() -> None:
    mapglass, tool = sys.argv[1:]
    layers = make_layers()
    write_layers(layers)
    is_gdal = tool == "gdal"
    make = make_with_gdal if is_gdal else make_with_tippecanoe
    has_faults = False
    for number, (kind, options) in enumerate(GDAL_OPTIONS if is_gdal else TIPPECANOE_OPTIONS):
        path = f"set_{number}" if kind == "folder" else f"set_{number}.{kind}"
        make(path, options, list(layers))
        # This is two of a tile's units, in degrees.
        slack = 2 * 360 / 2**ZOOM / (1000 if re.search("=1000|detail=10", options) else 4096)
        faults = check_list(mapglass, path, list(layers))
        for name, features in layers.items():
            faults += check_layer(mapglass, path, name, features, slack)
        faults += check_coverage(mapglass, path, layers["areas"], slack)
        if kind != "pmtiles":
            faults += check_sizes(mapglass, path)
        print(f"{tool} {kind} {options}: {'; '.join(faults[:6]) or 'agrees'}")
        has_faults |= bool(faults)
    sys.exit(has_faults)


if __name__ == "__main__":
    main()
