"""Lists the systems that the sweep covers, and chooses its seeded part.

The list comes straight from PROJ's database, because making thousands of CRS objects is slow.
"""

import random
import re
import sqlite3
from dataclasses import dataclass
from pathlib import Path

SEED = 1
RANDOM_SHARE_SIZE = 60

MAIN_GROUP = "epsg"

# One row for each current system on Earth, with the properties of its horizontal part.
SYSTEMS_QUERY = """
WITH horizontal AS (
    SELECT auth_name, code, type, auth_name AS base_auth, code AS base_code,
        coordinate_system_auth_name AS axes_auth, coordinate_system_code AS axes_code,
        NULL AS method, NULL AS wkt
    FROM geodetic_crs WHERE type LIKE 'geographic%'
    UNION ALL
    SELECT p.auth_name, p.code, 'projected', geodetic_crs_auth_name, geodetic_crs_code,
        coordinate_system_auth_name, coordinate_system_code, c.method_code, text_definition
    FROM projected_crs p LEFT JOIN conversion_table c
        ON (c.auth_name, c.code) = (conversion_auth_name, conversion_code)
), current AS (
    SELECT auth_name, code, type, auth_name AS part_auth, code AS part_code
    FROM crs_view WHERE NOT deprecated AND type != 'compound'
    UNION ALL
    SELECT auth_name, code, 'compound', horiz_crs_auth_name, horiz_crs_code
    FROM compound_crs WHERE NOT deprecated
)
SELECT s.auth_name, s.code, s.type, h.method, h.wkt, h.axes_auth, h.axes_code, m.longitude
FROM current s
JOIN horizontal h ON (h.auth_name, h.code) = (s.part_auth, s.part_code)
JOIN geodetic_crs g ON (g.auth_name, g.code) = (h.base_auth, h.base_code)
JOIN geodetic_datum d ON (d.auth_name, d.code) = (g.datum_auth_name, g.datum_code)
JOIN prime_meridian m
    ON (m.auth_name, m.code) = (d.prime_meridian_auth_name, d.prime_meridian_code)
JOIN ellipsoid e ON (e.auth_name, e.code) = (d.ellipsoid_auth_name, d.ellipsoid_code)
WHERE s.auth_name IN ('EPSG', 'ESRI') AND e.celestial_body_code IN ('EARTH', 399)
"""

AXES_QUERY = """
SELECT coordinate_system_auth_name, coordinate_system_code, orientation, uom_code
FROM axis WHERE coordinate_system_order <= 2 ORDER BY coordinate_system_order
"""


@dataclass(frozen=True)
class System:
    code: str
    # The part of the results in which the system is counted: epsg, with_height or esri.
    group: str
    # Its projection method, unit and so on. The seeded part has a system for every trait.
    traits: frozenset[str]


def group_of(authority: str, kind: str) -> str:
    if authority == "ESRI":
        return "esri"
    return MAIN_GROUP if kind in ("projected", "geographic 2D") else "with_height"


def all_systems(database: Path) -> list[System]:
    """Every system, in a seeded random order, so that any first part is a fair sample."""
    connection = sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)
    directions: dict[tuple[str, str], list[str]] = {}
    units = {}
    for authority, code, direction, unit in connection.execute(AXES_QUERY):
        # Polar axes differ in their meridians, as in "North along 90°E", but behave alike.
        directions.setdefault((authority, code), []).append(direction.split()[0])
        units[authority, code] = unit

    systems = []
    for row in connection.execute(SYSTEMS_QUERY):
        authority, code, kind, method, wkt, axes_authority, axes_code, meridian = row
        traits = {f"kind {authority} {kind}", f"meridian {meridian}"}
        if wkt:
            # The database has only Esri's WKT for a method that EPSG does not define.
            traits.update(re.findall(r'PROJECTION\["[^"]*"', wkt))
        else:
            axes = (axes_authority, axes_code)
            traits.update([f"method {method}", f"unit {units[axes]}", f"axes {directions[axes]}"])
        systems.append(System(f"{authority}:{code}", group_of(authority, kind), frozenset(traits)))
    connection.close()
    systems.sort(key=lambda system: system.code)
    random.Random(SEED).shuffle(systems)
    return systems


def random_share(systems: list[System]) -> list[System]:
    """A fair sample of the projected and geographic 2D EPSG systems."""
    return [system for system in systems if system.group == MAIN_GROUP][:RANDOM_SHARE_SIZE]


def oddities(systems: list[System], chosen: list[System]) -> list[System]:
    """A short list of systems that has every trait that `chosen` lacks."""
    missing = {trait for system in systems for trait in system.traits}
    missing -= {trait for system in chosen for trait in system.traits}
    found = []
    while missing:
        systems = [system for system in systems if system.traits & missing]
        best = max(
            systems, key=lambda system: (system.group == MAIN_GROUP, len(system.traits & missing))
        )
        found.append(best)
        missing -= best.traits
    return found
