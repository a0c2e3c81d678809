"""Writes a system in each text encoding, and records what PROJ computes from that text."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from points import Position, positions_in
from pyproj import CRS, Geod, Transformer
from pyproj.enums import TransformDirection
from pyproj.exceptions import ProjError

Json = dict[str, Any]

# If PROJ's own round trip misses by more than any datum shift explains, then the point is outside
# the projection's domain, and PROJ's numbers for it mean nothing.
ROUND_TRIP_LIMIT_M = 2000
# If GDAL puts a file this close to where PROJ puts the EPSG code, their EPSG data agrees.
SAME_DATA_LIMIT_M = 1
WHOLE_WORLD = (-180.0, -90.0, 180.0, 90.0)
EQUATORIAL_RADIUS_M = 6378137
WGS84 = Geod(ellps="WGS84")

WRITERS: dict[str, Callable[[CRS], str | None]] = {
    "code": lambda crs: crs.srs,
    "esri_wkt": lambda crs: crs.to_wkt("WKT1_ESRI"),
    "wkt1": lambda crs: crs.to_wkt("WKT1_GDAL"),
    "wkt2": lambda crs: crs.to_wkt("WKT2_2019"),
    "wkt2_without_ids": lambda crs: re.sub(r",ID\[[^\[\]]*\]", "", crs.to_wkt("WKT2_2019")),
    "projjson": lambda crs: crs.to_json(),
    "proj_string": lambda crs: crs.to_proj4(),
}


def metres_between(first: Position, second: Position) -> float:
    return float(WGS84.inv(first[1], first[0], second[1], second[0])[2])


def unproject(transformer: Transformer, x: float, y: float) -> Position | None:
    try:
        lon, lat = transformer.transform(x, y, direction=TransformDirection.INVERSE)
    except ProjError:
        return None
    return (lat, lon) if math.isfinite(lon) and abs(lat) <= 90 else None


def used_ballpark(transformer: Transformer) -> bool:
    """Whether PROJ knew no datum shift for the last point that it transformed."""
    has_one_operation = transformer.definition.startswith("proj=")
    used = transformer if has_one_operation else transformer.get_last_used_operation()
    return "ballpark" in used.description.lower()


def from_wgs84(crs: CRS) -> Transformer:
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


class Reference:
    """PROJ's answers for one system."""

    def __init__(self, code: str) -> None:
        self.crs = CRS(code)
        area = self.crs.area_of_use
        self.positions = positions_in(area.bounds if area else WHOLE_WORLD, seed=code)
        self.own_transformer: Transformer | None = None
        self.transformers_by_text: dict[str, Transformer] = {}

    def is_same_system(self, other: CRS) -> bool:
        """Whether PROJ takes `other` for this system, with the same area of use.

        WKT 1 cannot state an area, but PROJ looks the area up if the text has the system's code.
        """
        if not other.equals(self.crs):
            return False
        if other.area_of_use is None or self.crs.area_of_use is None:
            return bool(other.to_json_dict().get("id") == self.crs.to_json_dict()["id"])
        return bool(other.area_of_use.bounds == self.crs.area_of_use.bounds)

    def transformer(self, crs: CRS) -> Transformer:
        """The transformer from WGS 84 to `crs`. Making one is slow, so they are reused."""
        if self.is_same_system(crs):
            if self.own_transformer is None:
                self.own_transformer = from_wgs84(self.crs)
            return self.own_transformer
        if crs.srs not in self.transformers_by_text:
            self.transformers_by_text[crs.srs] = from_wgs84(crs)
        return self.transformers_by_text[crs.srs]

    def text_case(self, encoding: str, folder: Path) -> Json:
        """Saves the system in one encoding. The case has no points if PROJ has no answer."""
        try:
            text = WRITERS[encoding](self.crs)
            if not text:
                return {"encoding": encoding, "points": []}
            crs = CRS(text)
            transformer = self.transformer(crs)
        except ProjError:
            return {"encoding": encoding, "points": []}
        name = f"{encoding}.txt"
        (folder / name).write_text(text, encoding="utf-8")

        points = []
        for position in self.positions:
            x, y = transformer.transform(position[1], position[0])
            if not math.isfinite(x + y):
                continue
            point: Json = {"input": name, "xy": (x, y), "source": position}
            if encoding == "code":
                point["is_ballpark"] = used_ballpark(transformer)
            back = unproject(transformer, x, y)
            if back is None or metres_between(position, back) <= ROUND_TRIP_LIMIT_M:
                points.append(point | {"position": back})
        unit = crs.axis_info[0].unit_conversion_factor
        return {
            "encoding": encoding,
            "is_geographic": crs.is_geographic,
            "metres_per_unit": unit * EQUATORIAL_RADIUS_M if crs.is_geographic else unit,
            "points": points,
        }

    def add_second_opinions(self, case: Json) -> None:
        """Adds two positions to each point of a file that GDAL does not put where it was meant.

        One is where it was meant to be. The other is where PROJ puts the CRS that GDAL read back.
        """
        if self.own_transformer is None:
            return
        for point in case["points"]:
            by_code = unproject(self.own_transformer, *point["xy"])
            if by_code and metres_between(by_code, point["position"]) <= SAME_DATA_LIMIT_M:
                continue
            point["meant"] = by_code
            try:
                transformer = self.transformer(CRS(case["crs_read_back"]))
            except ProjError:
                continue
            point["newer"] = unproject(transformer, *point["xy"])
