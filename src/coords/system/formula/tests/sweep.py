"""Prints what PROJ gives for every projection method, for the tests beside this file.

    python3 sweep.py [SEED]                random parameters, ellipsoids and positions
    python3 sweep.py --table > proj.tsv    a few of them, for the tests that need no pyproj

A line has a PROJ string, the equatorial radius and the inverse flattening, and then one field for
each position: the latitude, the longitude, x and y. A final "?" marks a position that PROJ cannot
convert back, and that mapglass may therefore refuse. Fields are separated by tabs.
"""

import math
import random
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from pyproj import Geod, Transformer
from pyproj.exceptions import ProjError

# WGS 84, Clarke 1866, Bessel, International 1924 and a sphere.
ELLIPSOIDS = [
    (6378137.0, 298.257223563),
    (6378206.4, 294.9786982),
    (6377397.155, 299.1528128),
    (6378388.0, 297.0),
    (6371000.0, 0.0),
]

WORLD_MAPS = """aitoff comill crast eck1 eck2 eck3 eck4 eck5 eck6 eqc eqearth gall goode hammer
    igh igh_o kav7 loxim mbtfpq mill moll natearth natearth2 patterson qua_aut robin sinu times
    vandg wag4 wag5 wag7 wink1 wink2 wintri cea merc webmerc"""

CENTRED_MAPS = "aeqd cass eqc gnom gstmerc laea merc ortho poly stere sterea tmerc"

SPHERE_KEYS = "R_A R_V R_a R_g R_h R_C R_lat_a={any} R_lat_g={any}"

# Each word in braces is replaced by a random value. The positions are around {lat} and {lon}.
FORMS = """aea lat_0={lat} lat_1={near} lat_2={near}
    aea lat_1={lat}
    aeqd lat_0={pole}
    bonne lat_1={lat}
    bonne lat_1={pole}
    cea lat_ts={any}
    eqc lat_ts={any} lat_0={lat}
    eqdc lat_0={lat} lat_1={near} lat_2={near}
    eqdc lat_1={lat} lat_2={lat}
    etmerc lat_0={lat}
    geos h=35785831
    geos h=35786023 sweep=x
    gnom lat_0={pole}
    hammer W=0.25 M=1.1
    laea lat_0={pole}
    lcc lat_0={lat} lat_1={near} lat_2={near}
    lcc lat_0={lat} lat_1={lat}
    lcc lat_1={lat}
    lcc lat_0={pole} lat_1={lat} lat_2={near}
    lcca lat_0={lat}
    leac lat_1={lat}
    leac lat_1={lat} south
    loxim lat_1={lat}
    merc lat_ts={any}
    nsper lat_0={lat} h=3000000
    nsper lat_0={pole} h=35800000
    ob_tran o_proj=longlat o_lat_p={any} o_lon_p={turn}
    ob_tran o_proj=latlon o_lat_p=0
    ob_tran o_proj=latlong o_lat_p={turn} lon_wrap=180
    ob_tran o_proj=lonlat o_alpha={turn} o_lat_c={any} o_lon_c={turn}
    ob_tran o_proj=longlat o_lat_1={any} o_lon_1={turn} o_lat_2={any} o_lon_2={turn}
    ob_tran o_proj=moll o_lat_p={any} o_lon_p={turn}
    ob_tran o_proj=eqc o_lat_p={any} lat_ts={any}
    ob_tran o_proj=merc o_lat_p={any}
    ob_tran o_proj=lcc o_lat_p={any} lat_1={lat} lat_2={near}
    omerc lat_0={lat} lonc={lon} alpha={any}
    omerc lat_0={lat} lonc={lon} alpha={turn} gamma={turn}
    omerc lat_0={lat} lonc={lon} alpha={any} gamma={any} no_uoff
    omerc lat_0={lat} lonc={lon} alpha={any} no_rot
    omerc lat_0={lat} lonc={lon} alpha=89.9 gamma=90
    omerc lat_0={lat} lonc={lon} gamma=5
    omerc lat_0={lat} lat_1={near} lon_1={lon} lat_2={any} lon_2={turn}
    ortho lat_0={lat} alpha={turn}
    ortho lat_0={pole}
    somerc lat_0={lat}
    stere lat_0={pole}
    stere lat_0={pole} lat_ts={lat}
    stere lat_0={pole} lat_ts={pole}
    sterea lat_0={pole}
    tmerc lat_0={lat} algo=auto
    tpeqd lat_1={lat} lon_1={lon} lat_2={any} lon_2={aside}
    tpers lat_0={lat} h=5000000 tilt=20 azi={turn}
    ups
    ups south
    utm
    utm zone={zone}
    utm zone={zone} south
    wink1 lat_ts={any}
    wink2 lat_1={any}
    wintri lat_1={any}"""

# These are meant for a small area, so their positions are within this many degrees of the centre.
LOCAL_REACH = 6.0
LOCAL_FORMS = """aeqd lat_0={lat} guam
    cass lat_0={lat} hyperbolic
    col_urban lat_0={lat} h_0=2550
    labrd lat_0={lat} azi={any}
    tmerc lat_0={lat} approx
    tmerc lat_0={lat} algo=evenden_snyder
    utm zone={zone} approx"""

# These have a centre of their own.
NATIONAL_FORMS = [
    ("krovak", 49.5, 17.0),
    ("krovak lat_0=49.5 lon_0=42.5 alpha=30.28813975277778", 49.5, 35.0),
    ("mod_krovak", 49.5, 17.0),
    ("nzmg", -41.0, 173.0),
]

# PROJ's own round trip must be this good for a position to be required of mapglass.
MAX_ROUND_TRIP_M = 10.0
# Larger coordinates are near a singularity, where a rounding error grows past a millimetre.
MAX_COORDINATE_M = 1e8
# Nearer to a pole, PROJ's iteration for some world maps gives up and returns the pole itself.
MAX_LATITUDE = 88.0
# Within this many degrees of its axes, PROJ's van der Grinten has rounding errors of millimetres.
VANDG_MARGIN = 5.0
# PROJ's inverse forgets Hammer's +W, and that Krovak replaces the ellipsoid with Bessel's.
BAD_INVERSES = ["W=", "krovak"]

EARTH = Geod(ellps="WGS84")


@dataclass
class Form:
    """A PROJ string with blanks, and how far from which centre its positions are."""

    text: str
    reach: float = 180.0
    centre: tuple[float, float] | None = None


def forms() -> Iterator[Form]:
    yield from (Form(name) for name in WORLD_MAPS.split())
    for name in CENTRED_MAPS.split():
        yield Form(name + " lat_0={lat}")
        yield Form(name + " lat_0=0")
    yield from (Form("mill " + key) for key in SPHERE_KEYS.split())
    yield from (Form(line.strip()) for line in FORMS.splitlines())
    yield from (Form(line.strip(), LOCAL_REACH) for line in LOCAL_FORMS.splitlines())
    for text, lat, lon in NATIONAL_FORMS:
        yield Form(text, LOCAL_REACH, (lat, lon))


def fill(form: Form, lat: float, lon: float, chance: random.Random) -> str:
    """Makes a PROJ string, with some of the parameters that all methods accept."""
    words = form.text.split()
    if form.centre is None:
        words.append("lon_0={lon}")
    optional = {"x_0=400000 y_0=-150000": 0.5, "k_0=0.9993": 0.3, "k=1.0002": 0.2}
    optional |= {"R_A": 0.05, "geoc": 0.05}
    if form.reach > LOCAL_REACH:
        optional["over"] = 0.05
    for text, share in optional.items():
        if chance.random() < share:
            words += text.split()

    def fill_word(word: str) -> str:
        return word.format(
            lat=lat,
            lon=lon,
            near=round(lat + chance.uniform(-8, 8), 2),
            any=round(chance.uniform(-80, 80), 2),
            turn=round(chance.uniform(-180, 180), 2),
            aside=round(lon + chance.uniform(-170, 170), 2),
            pole=math.copysign(90, lat),
            zone=int((lon + 180) // 6) + 1,
        )

    return "+proj=" + " +".join(map(fill_word, words))


def sample(projection: Transformer, lat: float, lon: float) -> str | None:
    """The field for one position, or None if PROJ gives it no usable point."""
    x, y = projection.transform(lon, lat)
    if not abs(x) + abs(y) < MAX_COORDINATE_M:
        return None
    mark = ""
    definition = projection.definition
    if projection.has_inverse and not any(word in definition for word in BAD_INVERSES):
        lon_back, lat_back = projection.transform(x, y, direction="INVERSE")
        if not EARTH.inv(lon, lat, lon_back, lat_back)[2] < MAX_ROUND_TRIP_M:
            mark = " ?"
    # A rotated pole gives radians.
    if "o_proj=lat" in definition or "o_proj=lon" in definition:
        return f"{lat} {lon} {math.degrees(x):.11f} {math.degrees(y):.11f}{mark}"
    return f"{lat} {lon} {x:.5f} {y:.5f}{mark}"


def case(form: Form, count: int, chance: random.Random) -> tuple[str, list[str]] | None:
    """A definition and its positions, or None if PROJ refuses the definition."""
    lat, lon = form.centre or (
        round(chance.choice([-1, 1]) * chance.uniform(9, 75), 2),
        round(chance.uniform(-179, 179), 2),
    )
    definition = fill(form, lat, lon, chance)
    radius, inverse_flattening = chance.choice(ELLIPSOIDS)
    shape = f"+rf={inverse_flattening}" if inverse_flattening else "+f=0"
    try:
        projection = Transformer.from_pipeline(f"{definition} +a={radius} {shape}")
    except ProjError:
        return None
    fields = []
    for _ in range(count):
        reach = form.reach * chance.choice([0.02, 0.2, 1])
        south = max(lat - reach, -MAX_LATITUDE)
        north = min(lat + reach, MAX_LATITUDE)
        east = (lon + chance.uniform(-reach, reach) + 180) % 360 - 180
        latitude = round(chance.uniform(south, north), 3)
        if (
            form.text == "vandg"
            and min(abs(latitude), abs((east - lon + 180) % 360 - 180)) < VANDG_MARGIN
        ):
            continue
        if field := sample(projection, latitude, round(east, 3)):
            fields.append(field)
    return f"{definition}\t{radius}\t{inverse_flattening}", fields


def print_table() -> None:
    """Prints one line for each form, with two positions that mapglass must not refuse."""
    chance = random.Random(0)
    for form in forms():
        for _ in range(100):
            head, fields = case(form, 6, chance) or ("", [])
            required = [field for field in fields if not field.endswith("?")]
            if len(required) >= 2:
                print(head, *required[:2], sep="\t")
                break
        else:
            sys.exit(f"PROJ gives no values for {form.text}")


def print_sweep(seed: int) -> None:
    chance = random.Random(seed)
    for form in forms():
        for _ in range(20):
            if found := case(form, 30, chance):
                print(found[0], *found[1], sep="\t")


if __name__ == "__main__":
    if sys.argv[1:] == ["--table"]:
        print_table()
    else:
        print_sweep(int(sys.argv[1]) if sys.argv[1:] else 1)
