//! The layers of OpenMapTiles, Protomaps (current and older) and Shortbread.

use fast_mvt::MvtLayerRef;

use super::Class;

/// What a layer holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Topic {
    Earth,
    Cover,
    Water,
    WaterNames,
    Buildings,
    Roads,
    RoadNames,
    Borders,
    Places,
    Pois,
    Airports,
    /// Only their names are used: they reach far out to sea, and would hide the coast.
    Reserves,
    Ignored,
    Unknown,
}

impl Topic {
    /// Of a layer in a base map.
    pub fn of(layer: MvtLayerRef) -> Self {
        let has_kinds = layer.keys().iter().any(|key| matches!(*key, "kind" | "pmap:kind"));
        Self::named(layer.name(), has_kinds)
    }

    pub fn named(name: &str, has_kinds: bool) -> Self {
        match name {
            "earth" => Self::Earth,
            "landuse" | "landcover" | "natural" | "sites" => Self::Cover,
            "land" if has_kinds => Self::Cover,
            "water" | "waterway" | "ocean" | "water_polygons" | "water_lines" | "physical_line" => {
                Self::Water
            }
            "water_name" | "water_polygons_labels" | "water_lines_labels" | "physical_point" => {
                Self::WaterNames
            }
            "building" | "buildings" => Self::Buildings,
            "transportation" | "aeroway" | "street_polygons" | "pier_polygons" => Self::Roads,
            "roads" | "streets" | "transit" if has_kinds => Self::Roads,
            "transportation_name" | "street_labels" => Self::RoadNames,
            "boundary" | "boundaries" => Self::Borders,
            "place" | "place_labels" | "boundary_labels" => Self::Places,
            "places" if has_kinds => Self::Places,
            "poi" | "pois" | "public_transport" | "mountain_peak" => Self::Pois,
            "aerodrome_label" => Self::Airports,
            "park" => Self::Reserves,
            "housenumber"
            | "addresses"
            | "mask"
            | "bridges"
            | "ferries"
            | "aerialways"
            | "dam_lines"
            | "dam_polygons"
            | "pier_lines"
            | "street_labels_points"
            | "streets_polygons_labels" => Self::Ignored,
            _ => Self::Unknown,
        }
    }
}

/// Of a base map. Protomaps draws land on the sea, and the others the sea on land.
pub(super) fn background<'a>(mut layers: impl Iterator<Item = MvtLayerRef<'a>>) -> Class {
    let is_protomaps = |layer: MvtLayerRef| {
        layer.name() == "earth"
            || layer.keys().iter().any(|key| *key == "sort_rank" || key.starts_with("pmap:"))
    };
    if layers.any(is_protomaps) { Class::Sea } else { Class::Land }
}
