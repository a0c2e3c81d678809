"""The parts of systems.bin that describe datums: their names, and what GeoTIFF gives by a code."""

import math
import re
from functools import cache

from pyproj import CRS
from pyproj._crs import Ellipsoid, PrimeMeridian
from shifts import database, ellipsoid_field

# Esri uses EPSG's numbers up to this one, and has its own above it.
LAST_SHARED_CODE = 32767


def normalised(name: str) -> str:
    """The form in which names are compared. `normalized_name` in the Rust code must agree."""
    name = re.sub(r"^(D|GCS)_| ensemble$", "", name)
    return re.sub(r"[^a-z0-9+]", "", name.lower())


def aliases(table: str, authority: str, code: int, source: str = "%") -> list[str]:
    query = """SELECT alt_name FROM alias_name
        WHERE table_name = ? AND auth_name = ? AND code = ? AND source LIKE ?"""
    return [name for (name,) in database().execute(query, [table, authority, code, source])]


@cache
def geographic_systems() -> dict[tuple[str, int, int], list[tuple[str, int]]]:
    """For each datum on the earth, its geographic systems. The first stands for the datum.

    A key is the datum's authority and code, and then 0. An Esri system that has shifts of its own
    counts as a datum apart, and has its code in place of the 0.
    """
    query = f"""SELECT d.auth_name, d.code, c.auth_name, c.code FROM geodetic_crs c
        JOIN geodetic_datum d ON (d.auth_name, d.code) = (c.datum_auth_name, c.datum_code)
        JOIN ellipsoid e ON (e.auth_name, e.code) = (d.ellipsoid_auth_name, d.ellipsoid_code)
        WHERE c.type LIKE 'geographic%' AND e.celestial_body_code = 'EARTH'
        AND (c.auth_name = 'EPSG' OR c.auth_name = 'ESRI' AND c.code > {LAST_SHARED_CODE})
        ORDER BY c.auth_name, d.deprecated, c.deprecated, c.type, c.code"""
    ends = """SELECT source_crs_code FROM helmert_transformation WHERE source_crs_auth_name = 'ESRI'
        UNION SELECT target_crs_code FROM helmert_transformation WHERE target_crs_auth_name = 'ESRI'"""
    with_own_shifts = {code for (code,) in database().execute(ends)}
    found: dict[tuple[str, int, int], list[tuple[str, int]]] = {}
    for datum_authority, datum, authority, code in database().execute(query):
        is_apart = datum_authority == "EPSG" and authority == "ESRI" and code in with_own_shifts
        found.setdefault((datum_authority, datum, code * is_apart), []).append((authority, code))
    return found


@cache
def main_codes() -> dict[int, int]:
    """For the code of each geographic system, the code of the one that stands for its datum."""
    groups = geographic_systems().values()
    return {code: systems[0][1] for systems in groups for _, code in systems}


def degrees(meridian: PrimeMeridian) -> str:
    radians = meridian.longitude * float(meridian.unit_conversion_factor)
    return f"{math.degrees(radians):.12g}"


@cache
def datum_lines() -> list[str]:
    """One line for each datum. EPSG's current ones come first, so that they win a shared name."""
    found = []
    for (authority, datum, _), systems in geographic_systems().items():
        crs = CRS.from_authority(*systems[0])
        assert crs.datum
        names = [crs.datum.name, *aliases("geodetic_datum", authority, datum)]
        for system in systems:
            names += [CRS.from_authority(*system).name, *aliases("geodetic_crs", *system, "ESRI%")]
        found.append(datum_line(crs, systems[0][1], datum if authority == "EPSG" else None, names))
    return found


def datum_line(crs: CRS, main_code: int, datum_code: int | None, names: list[str]) -> str:
    assert crs.prime_meridian
    fields = [
        str(main_code),
        str(datum_code or ""),
        ellipsoid_field(crs),
        degrees(crs.prime_meridian),
        " ".join(dict.fromkeys(map(normalised, names))),
    ]
    return "\t".join(fields)


@cache
def main_codes_by_name() -> dict[tuple[str, str], int]:
    """The code of the system that stands for each datum, by the datum's name and ellipsoid."""
    found: dict[tuple[str, str], int] = {}
    for line in datum_lines():
        code, _, ellipsoid, _, names = line.split("\t")
        for name in names.split():
            found.setdefault((name, ellipsoid), int(code))
    return found


def part_lines() -> list[str]:
    """EPSG's ellipsoids, prime meridians and units, which share one range of codes."""

    def codes(table: str) -> list[int]:
        query = f"SELECT code FROM {table} WHERE auth_name = 'EPSG' ORDER BY code"
        return [code for (code,) in database().execute(query)]

    found = []
    for code in codes("ellipsoid"):
        shape = Ellipsoid.from_epsg(code)
        numbers = f"{shape.semi_major_metre:.15g},{shape.inverse_flattening:.15g}"
        found.append(f"ellipsoid\t{code}\t{numbers}")
    for code in codes("prime_meridian"):
        found.append(f"meridian\t{code}\t{degrees(PrimeMeridian.from_epsg(code))}")
    query = """SELECT type, code, conv_factor FROM unit_of_measure WHERE auth_name = 'EPSG'
        AND type IN ('length', 'angle') AND conv_factor IS NOT NULL ORDER BY code"""
    return found + [f"{kind}\t{code}\t{size!r}" for kind, code, size in database().execute(query)]
