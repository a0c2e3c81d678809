"""Compares the globe's world coordinates with PROJ's, in both directions, over random views."""

import json
import math
import random
import subprocess
import sys
from typing import Any

import pyproj

VIEWS = 300
TOLERANCE_M = 0.001


def transform(binary: str, view: list[str], system: str, point: str) -> dict[str, Any] | None:
    """Returns the command's JSON, or None if it refuses the point."""
    words = [binary, "transform", "--json", "--crs=globe", "--view=800x600", *view]
    words += [f"--from={system}", "--", point]
    result = subprocess.run(words, capture_output=True, text=True, check=False)
    if result.returncode == 0:
        return dict(json.loads(result.stdout))
    assert "the globe" in result.stderr, result.stderr
    return None


def main(binary: str) -> None:
    rng = random.Random(1)
    worst = 0.0
    refused = 0
    for _ in range(VIEWS):
        lat_0 = rng.choice([90, -90, 0, *[round(rng.uniform(-90, 90), 6) for _ in range(7)]])
        lon_0 = rng.choice([180, *[round(rng.uniform(-180, 180), 6) for _ in range(5)]])
        view = [f"--center={lat_0},{lon_0}", f"--bearing={rng.choice([0, rng.uniform(0, 360)])}"]
        view.append(f"--zoom={rng.choice([1, 2, rng.uniform(0, 22)])}")
        proj = pyproj.Proj(proj="ortho", lat_0=lat_0, lon_0=lon_0, ellps="WGS84")

        lat, lon = round(rng.uniform(-90, 90), 6), round(rng.uniform(-180, 180), 6)
        expected = proj(lon, lat)
        found = transform(binary, view, "geodetic", f"{lat},{lon}")
        assert (found is None) == math.isinf(expected[0]), (view, lat, lon)
        if found is not None:
            worst = max(worst, math.dist(expected, found["world"].values()))
            assert pyproj.Proj(found["crs"])(lon, lat) == expected, found["crs"]

        x, y = rng.uniform(-6.5e6, 6.5e6), rng.uniform(-6.5e6, 6.5e6)
        found = transform(binary, view, "world", f"{x},{y}")
        if found is None:
            refused += 1
            assert math.isinf(proj(x, y, inverse=True)[0]), (view, x, y)
        else:
            place = found["geodetic"]
            worst = max(worst, math.dist((x, y), proj(place["lon"], place["lat"])))
    print(f"{VIEWS} views, {refused} points off the disc, worst difference {worst:.1e} m")
    assert worst < TOLERANCE_M and 0 < refused < VIEWS


main(sys.argv[1])
