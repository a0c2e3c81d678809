//! A feature's attributes in any schema, and the class that it is painted in.

use fast_mvt::MvtValueRef;

use super::kinds::{cover, road, waterway};
use super::schema::Topic;
use super::{Class, Form};

/// Where the schemas say what a feature is, the most exact first.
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
pub(super) struct Facts<'a> {
    kinds: [&'a str; KIND_KEYS.len()],
    pub admin_level: Option<f64>,
    pub population: Option<f64>,
    /// Smaller is more important.
    pub rank: Option<f64>,
    /// From which the schema would show it.
    pub first_zoom: Option<f64>,
    pub height_m: Option<f64>,
    /// In the square metres of Web Mercator.
    pub area: Option<f64>,
    /// In how many languages it has a name.
    pub translations: u16,
    /// A road's number, and the network that it counts in.
    pub number: &'a str,
    pub network: &'a str,
    pub has_airline_code: bool,
    pub is_capital: bool,
    pub is_shop: bool,
    pub is_tunnel: bool,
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
            "rank" | "pmap:rank" => self.rank = number(),
            "min_zoom" | "pmap:min_zoom" => self.first_zoom = number(),
            "ele" | "elevation" => self.height_m = number(),
            "pmap:area" => self.area = number(),
            "ref" => self.number = text,
            "network" => self.network = text,
            "iata" => self.has_airline_code = !text.is_empty(),
            "capital" => self.is_capital = text == "yes" || number() == Some(2.0),
            "shop" => self.is_shop = !text.is_empty(),
            "name:latin" | "name:nonlatin" => {}
            _ if key.starts_with("name:") => {
                self.translations = self.translations.saturating_add(1);
            }
            "brunnel" | "tunnel" | "is_tunnel" => {
                self.is_tunnel = matches!(text, "tunnel" | "yes") || number() == Some(1.0);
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

    pub fn is_any(&self, kinds: &[&str]) -> bool {
        self.kinds.iter().any(|kind| kinds.contains(kind))
    }

    /// What `lookup` makes of each of its kinds, the most exact first.
    pub fn each_kind<T>(&self, lookup: impl Fn(&str) -> Option<T>) -> impl Iterator<Item = T> {
        let kinds = self.kinds.iter().filter(|kind| !kind.is_empty());
        kinds.filter_map(move |kind| lookup(kind.trim_end_matches("_link")))
    }

    pub fn by_kind<T>(&self, lookup: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.each_kind(lookup).next()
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
}
