//! Collects the attributes of a feature that matter for drawing, under whichever names its schema
//! uses, and derives the class that the feature is painted in.

use fast_mvt::{MvtFeatureRef, MvtValueRef};

use super::kinds::{cover, road, waterway};
use super::schema::LayerRole;
use super::{Class, GeometryType};

/// The attributes in which the schemas store a feature's kind, the most specific first.
const KIND_KEYS: [&str; 17] = [
    "kind_detail",
    "pmap:kind_detail",
    "highway",
    "railway",
    "waterway",
    "place",
    "class",
    "subclass",
    "kind",
    "landuse",
    "leisure",
    "natural",
    "tourism",
    "amenity",
    "historic",
    "aeroway",
    "pmap:kind",
];

/// The attributes that decide a feature's class and importance.
#[derive(Default)]
pub(super) struct FeatureFacts<'a> {
    /// The value of each of [`KIND_KEYS`], or "" if the feature lacks it.
    kinds: [&'a str; KIND_KEYS.len()],
    /// OpenStreetMap's level of a boundary: 2 for a country, 4 for a state.
    pub admin_level: Option<f64>,
    pub population: Option<f64>,
    /// The schema's own ranking. Smaller is more important.
    pub rank: Option<f64>,
    /// The zoom from which the schema would show the feature.
    pub first_zoom: Option<f64>,
    pub height_m: Option<f64>,
    /// In square metres, as measured in Web Mercator.
    pub area: Option<f64>,
    /// The number of languages in which the feature has a name.
    pub translations: u16,
    /// A road's number, such as "A1".
    pub number: &'a str,
    /// The route network that the number belongs to, such as "us-interstate".
    pub network: &'a str,
    pub has_airline_code: bool,
    pub is_capital: bool,
    pub is_shop: bool,
    pub is_tunnel: bool,
    is_at_sea: bool,
    pub is_disputed: bool,
}

impl<'a> FeatureFacts<'a> {
    pub fn from_feature(feature: MvtFeatureRef<'a>) -> Self {
        let mut facts = Self::default();
        for (key, value) in feature.properties().flatten() {
            facts.record(key, value);
        }
        facts
    }

    /// Records one attribute. Attributes that do not matter are ignored.
    fn record(&mut self, key: &str, value: MvtValueRef<'a>) {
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
            // For a boundary, Protomaps stores the admin level here as a number.
            "kind_detail" if text.is_empty() => self.admin_level = number(),
            "population" => self.population = number(),
            "rank" | "pmap:rank" => self.rank = number(),
            "min_zoom" | "pmap:min_zoom" => self.first_zoom = number(),
            "ele" | "elevation" => self.height_m = number(),
            "pmap:area" => self.area = number(),
            "ref" => self.number = text,
            "network" => self.network = text,
            "iata" => self.has_airline_code = !text.is_empty(),
            // OpenMapTiles gives the admin level of what the place is the capital of.
            "capital" => self.is_capital = text == "yes" || number() == Some(2.0),
            "shop" => self.is_shop = !text.is_empty(),
            // These are scripts and not languages, so they do not count as translations.
            "name:latin" | "name:nonlatin" => {}
            _ if key.starts_with("name:") => {
                self.translations = self.translations.saturating_add(1);
            }
            "brunnel" | "tunnel" | "is_tunnel" => {
                self.is_tunnel = matches!(text, "tunnel" | "yes") || number() == Some(1.0);
            }
            "disputed" => self.is_disputed = text == "yes" || number() == Some(1.0),
            "maritime" => self.is_at_sea = number() == Some(1.0),
            _ => {
                if let Some(slot) = KIND_KEYS.iter().position(|known| *known == key) {
                    self.kinds[slot] = text;
                }
            }
        }
    }

    /// Whether any of the feature's kinds is in `kinds`.
    pub fn is_any(&self, kinds: &[&str]) -> bool {
        self.kinds.iter().any(|kind| kinds.contains(kind))
    }

    /// Applies `lookup` to each of the feature's kinds, the most specific first. A slip road such
    /// as `motorway_link` counts as the road that it leads to.
    pub fn each_kind<T>(&self, lookup: impl Fn(&str) -> Option<T>) -> impl Iterator<Item = T> {
        let kinds = self.kinds.iter().filter(|kind| !kind.is_empty());
        kinds.filter_map(move |kind| lookup(kind.trim_end_matches("_link")))
    }

    /// The result of `lookup` for the most specific kind that it knows.
    pub fn by_kind<T>(&self, lookup: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.each_kind(lookup).next()
    }

    /// The class in which to paint the feature, or `None` if its shape is not drawn.
    pub fn class(&self, role: LayerRole, form: GeometryType) -> Option<Class> {
        match (role, form) {
            (LayerRole::Unknown, _) => Some(Class::Unknown),
            (LayerRole::Earth, GeometryType::Area) => Some(Class::Land),
            (LayerRole::Cover, GeometryType::Area) => self.by_kind(cover),
            (LayerRole::Water, _) if self.is_tunnel => None,
            (LayerRole::Water, GeometryType::Area) if self.kinds.contains(&"glacier") => {
                Some(Class::Ice)
            }
            (LayerRole::Water, GeometryType::Area) if self.kinds.contains(&"swimming_pool") => None,
            (LayerRole::Water, GeometryType::Area) => Some(Class::Water),
            (LayerRole::Water, GeometryType::Line) => self.by_kind(waterway),
            (LayerRole::Buildings, GeometryType::Area) => Some(Class::Building),
            (LayerRole::Roads, GeometryType::Area) if self.kinds.contains(&"bridge") => None,
            (LayerRole::Roads, GeometryType::Area) => Some(Class::Plaza),
            // Only the tunnels of main roads are drawn.
            (LayerRole::Roads, GeometryType::Line) if self.is_tunnel => {
                let is_main_road = self.by_kind(road)? >= Class::Secondary;
                is_main_road.then_some(Class::Tunnel)
            }
            (LayerRole::Roads, GeometryType::Line) => self.by_kind(road),
            (LayerRole::Borders, GeometryType::Line) if self.is_at_sea => None,
            (LayerRole::Borders, GeometryType::Line) => match self.admin_level? {
                ..=2.0 => Some(Class::Border),
                level => (level <= 4.0).then_some(Class::State),
            },
            _ => None,
        }
    }
}
