//! The words that the schemas use for kinds of feature; mostly OpenStreetMap's.

use super::{Class, LabelClass};

fn look_up<T: Copy>(kind: &str, table: &[(T, &[&str])]) -> Option<T> {
    table.iter().find(|(_, kinds)| kinds.contains(&kind)).map(|(class, _)| *class)
}

#[rustfmt::skip]
pub(super) fn cover(kind: &str) -> Option<Class> {
    look_up(kind, &[
        (Class::Built, &["residential", "commercial", "retail", "industrial", "railway", "urban_area"]),
        (Class::Site, &["school", "college", "university", "hospital", "aerodrome", "stadium", "zoo"]),
        (Class::Sand, &["sand", "beach", "barren"]),
        (Class::Ice, &["ice", "glacier"]),
        (Class::Wood, &["wood", "forest", "wetland", "swamp", "marsh"]),
        (Class::Park, &[
            "park", "grass", "grassland", "garden", "cemetery", "pitch", "playground", "golf_course", "meadow",
            "recreation_ground", "village_green", "allotments",
        ]),
        (Class::Plaza, &["pedestrian", "pier", "runway", "taxiway"]),
    ])
}

pub(super) fn waterway(kind: &str) -> Option<Class> {
    look_up(kind, &[(Class::River, &["river", "canal"]), (Class::Stream, &["stream", "ditch"])])
}

#[rustfmt::skip]
pub(super) fn road(kind: &str) -> Option<Class> {
    look_up(kind, &[
        (Class::Minor, &[
            "minor", "residential", "unclassified", "living_street", "minor_road", "pedestrian",
            "busway", "bus_guideway", "raceway",
        ]),
        (Class::Path, &["path", "footway", "cycleway", "steps", "track", "sidewalk", "crossing"]),
        (Class::Service, &["service", "taxiway", "alley", "driveway", "parking_aisle"]),
        (Class::Tertiary, &["tertiary", "medium_road"]),
        (Class::Secondary, &["secondary"]),
        (Class::Primary, &["primary", "trunk", "major_road"]),
        (Class::Motorway, &["motorway", "highway"]),
        (Class::Rail, &["rail", "narrow_gauge", "light_rail", "transit", "tram", "subway", "monorail", "funicular"]),
        (Class::Runway, &["runway"]),
    ])
}

#[rustfmt::skip]
pub(super) fn place(kind: &str) -> Option<LabelClass> {
    look_up(kind, &[
        (LabelClass::Country, &["country"]),
        (LabelClass::Region, &["state", "province", "region"]),
        (LabelClass::City, &["city", "capital", "state_capital"]),
        (LabelClass::Town, &["town"]),
        (LabelClass::Village, &["village", "hamlet", "island", "locality"]),
        (LabelClass::District, &["suburb", "borough", "quarter", "neighbourhood", "macrohood"]),
    ])
}

#[rustfmt::skip]
pub(super) fn landmark(kind: &str) -> Option<()> {
    look_up(kind, &[((), &[
        "park", "nature_reserve", "national_park", "station", "railway", "peak", "volcano",
        "aerodrome", "international", "hospital", "university", "museum", "attraction", "stadium",
        "castle", "zoo", "town_hall", "townhall", "harbor", "beach",
    ])])
}
