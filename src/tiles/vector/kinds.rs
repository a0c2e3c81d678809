//! Tables that map the schemas' words for kinds of feature, which are mostly OpenStreetMap tag
//! values, to mapglass's classes.

use super::{Class, LabelClass};

fn look_up<T: Copy>(kind: &str, table: &[(T, &[&str])]) -> Option<T> {
    table.iter().find(|(_, kinds)| kinds.contains(&kind)).map(|(class, _)| *class)
}

/// The class of a land use or land cover polygon.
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

/// The class of a road, a path, a railway or a runway.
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

/// The label class of a point of interest, and the zoom from which an ordinary one of its kind
/// deserves a label.
#[rustfmt::skip]
pub(super) fn sight(kind: &str) -> Option<(LabelClass, f32)> {
    look_up(kind, &[
        ((LabelClass::Airport, 13.0), &["aerodrome", "airport", "airfield"]),
        ((LabelClass::Peak, 14.0), &["peak", "volcano"]),
        ((LabelClass::Park, 12.6), &["national_park", "nature_reserve", "protected_area"]),
        ((LabelClass::Park, 15.6), &["park", "beach"]),
        ((LabelClass::Park, 16.4), &["garden", "cemetery", "golf_course"]),
        ((LabelClass::Station, 14.0), &["station", "ferry_terminal"]),
        ((LabelClass::Station, 15.0), &["subway", "halt", "bus_station"]),
        ((LabelClass::Landmark, 15.0), &["castle", "zoo", "townhall", "theme_park", "aquarium"]),
        ((LabelClass::Landmark, 15.9), &["museum", "attraction", "stadium", "monument", "hospital"]),
        ((LabelClass::Landmark, 16.8), &[
            "university", "place_of_worship", "library", "theatre", "marketplace", "harbor", "marina",
        ]),
    ])
}

/// These kinds never count as sights, even if they are also tagged as attractions.
#[rustfmt::skip]
pub(super) const BUSINESSES: &[&str] = &[
    "cafe", "restaurant", "bar", "pub", "fast_food", "ice_cream", "shop", "books", "hotel", "lodging",
];

/// These kinds get no label, because their names only repeat that of a street or a station.
pub(super) const UNLABELLED_POIS: &[&str] =
    &["bus_stop", "entrance", "subway_entrance", "parking", "information", "administrative"];
