//! Recognises the layers of the common base map schemas: OpenMapTiles, Protomaps (current and older
//! versions) and Shortbread.

use fast_mvt::MvtLayerRef;

use super::Class;

/// What a layer contains, whatever its schema calls it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LayerRole {
    /// The land mass, in a schema whose background is the sea.
    Earth,
    /// Land use and land cover.
    Cover,
    Water,
    WaterNames,
    Buildings,
    Roads,
    RoadNames,
    Borders,
    Places,
    /// Points of interest.
    Pois,
    Airports,
    /// Nature reserves. Only their names are used, because their areas often reach far out to sea
    /// and would hide the coast.
    Reserves,
    /// A known layer that is not drawn, such as house numbers.
    Ignored,
    /// A layer of no known schema. It is drawn as user data.
    Unknown,
}

impl LayerRole {
    /// The role of a layer in a tile that is known to be a base map.
    pub fn from_layer(layer: MvtLayerRef) -> Self {
        let has_kinds = layer.keys().iter().any(|key| matches!(*key, "kind" | "pmap:kind"));
        Self::from_name(layer.name(), has_kinds)
    }

    /// The role for a layer name. Generic names such as `roads` count only if the layer has a
    /// `kind` attribute, as `has_kinds` says.
    pub fn from_name(name: &str, has_kinds: bool) -> Self {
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

/// The class that fills a base map's tile. Protomaps draws land on top of the sea, and the other
/// schemas draw the sea on top of land.
pub(super) fn background<'a>(mut layers: impl Iterator<Item = MvtLayerRef<'a>>) -> Class {
    let is_protomaps = |layer: MvtLayerRef| {
        layer.name() == "earth"
            || layer.keys().iter().any(|key| *key == "sort_rank" || key.starts_with("pmap:"))
    };
    if layers.any(is_protomaps) { Class::Sea } else { Class::Land }
}
