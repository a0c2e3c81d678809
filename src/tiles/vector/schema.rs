//! OpenMapTiles, Protomaps (current and older) and Shortbread, reduced to our classes.

use fast_mvt::{MvtLayerRef, MvtValueRef};

use super::kinds::{cover, landmark, place, road, waterway};
use super::{Class, Form, LabelClass};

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
    Ignored,
    Unknown,
}

/// Where the schemas say what a feature is, the most exact first.
const KIND_KEYS: [&str; 14] = [
    "kind_detail",
    "pmap:kind_detail",
    "highway",
    "railway",
    "waterway",
    "place",
    "class",
    "kind",
    "landuse",
    "leisure",
    "natural",
    "tourism",
    "amenity",
    "pmap:kind",
];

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
            "poi" | "pois" | "public_transport" | "mountain_peak" | "aerodrome_label" => Self::Pois,
            // Protected areas reach far out to sea, and would hide the coast.
            "park"
            | "housenumber"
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

/// The attributes that decide a feature's class.
#[derive(Default)]
pub(super) struct Facts<'a> {
    kinds: [&'a str; KIND_KEYS.len()],
    admin_level: Option<f64>,
    pub population: Option<f64>,
    /// Smaller is more important.
    pub rank: Option<f64>,
    is_tunnel: bool,
    is_at_sea: bool,
    pub is_disputed: bool,
}

impl<'a> Facts<'a> {
    pub fn note(&mut self, key: &str, value: MvtValueRef<'a>) {
        let (text, number) = match value {
            MvtValueRef::String(text) => (text, None),
            MvtValueRef::Bool(is_set) => ("", Some(u8::from(is_set).into())),
            MvtValueRef::Int(number) | MvtValueRef::SInt(number) => ("", Some(number as f64)),
            MvtValueRef::UInt(number) => ("", Some(number as f64)),
            MvtValueRef::Float(number) => ("", Some(number.into())),
            MvtValueRef::Double(number) => ("", Some(number)),
            MvtValueRef::Null => return,
        };
        let number = || number.or_else(|| text.parse().ok());
        match key {
            "admin_level" | "pmap:min_admin_level" => self.admin_level = number(),
            "kind_detail" if text.is_empty() => self.admin_level = number(),
            "population" => self.population = number(),
            "rank" | "min_zoom" | "pmap:min_zoom" | "pmap:rank" => self.rank = number(),
            "brunnel" | "tunnel" | "is_tunnel" => {
                self.is_tunnel = matches!(text, "tunnel" | "yes") || number() == Some(1.0)
            }
            "disputed" => self.is_disputed = text == "yes" || number() == Some(1.0),
            "maritime" => self.is_at_sea = number() == Some(1.0),
            _ => KIND_KEYS
                .iter()
                .position(|known| *known == key)
                .into_iter()
                .for_each(|slot| self.kinds[slot] = text),
        }
    }

    fn by_kind<T>(&self, lookup: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.kinds
            .iter()
            .filter(|kind| !kind.is_empty())
            .find_map(|kind| lookup(kind.trim_end_matches("_link")))
    }

    pub fn class(&self, topic: Topic, form: Form) -> Option<Class> {
        match (topic, form) {
            (Topic::Unknown, _) => Some(Class::Unknown),
            (Topic::Earth, Form::Area) => Some(Class::Land),
            (Topic::Cover, Form::Area) => self.by_kind(cover),
            (Topic::Water, _) if self.is_tunnel => None,
            (Topic::Water, Form::Area) if self.kinds.contains(&"glacier") => Some(Class::Ice),
            (Topic::Water, Form::Area) => {
                Some(Class::Water).filter(|_| !self.kinds.contains(&"swimming_pool"))
            }
            (Topic::Water, Form::Line) => self.by_kind(waterway),
            (Topic::Buildings, Form::Area) => Some(Class::Building),
            (Topic::Roads, Form::Area) => {
                Some(Class::Plaza).filter(|_| !self.kinds.contains(&"bridge"))
            }
            (Topic::Roads, Form::Line) if self.is_tunnel => {
                self.by_kind(road).filter(|&class| class >= Class::Secondary).map(|_| Class::Tunnel)
            }
            (Topic::Roads, Form::Line) => self.by_kind(road),
            (Topic::Borders, Form::Line) if self.is_at_sea => None,
            (Topic::Borders, Form::Line) => match self.admin_level? {
                ..=2.0 => Some(Class::Border),
                level => (level <= 4.0).then_some(Class::State),
            },
            _ => None,
        }
    }

    pub fn label_class(&self, topic: Topic, form: Form) -> Option<LabelClass> {
        let is_any = |kinds: &[&str]| self.kinds.iter().any(|kind| kinds.contains(kind));
        match (topic, form) {
            (Topic::Places, Form::Point) => {
                self.by_kind(place).or(self.admin_level.map(|level| match level {
                    ..=2.0 => LabelClass::Country,
                    _ => LabelClass::Region,
                }))
            }
            (Topic::Water | Topic::WaterNames, Form::Point) if is_any(&["ocean", "sea"]) => {
                Some(LabelClass::Ocean)
            }
            (Topic::WaterNames, _) if is_any(&["peak"]) => Some(LabelClass::Landmark),
            (Topic::Water | Topic::WaterNames, Form::Point | Form::Line) => Some(LabelClass::Water)
                .filter(|_| {
                    !self.is_tunnel && !is_any(&["fountain", "swimming_pool", "ditch", "drain"])
                }),
            (Topic::Roads | Topic::RoadNames, Form::Line) if !self.is_tunnel => {
                match self.by_kind(road)? {
                    Class::Minor => Some(LabelClass::Street),
                    class => (class > Class::Minor).then_some(LabelClass::MainStreet),
                }
            }
            (Topic::Pois, Form::Point)
                if is_any(&["bus", "bus_stop", "entrance", "parking", "information"]) =>
            {
                None
            }
            (Topic::Pois, Form::Point) if self.by_kind(landmark).is_some() => {
                Some(LabelClass::Landmark)
            }
            (Topic::Pois | Topic::Unknown, Form::Point) => Some(LabelClass::Poi),
            _ => None,
        }
    }
}
