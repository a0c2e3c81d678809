//! Lists what a search can find in a vector tile: named features, points of interest and house
//! numbers, in the same form for every schema.

use fast_mvt::{MvtFeatureRef, MvtLayerRef, MvtReaderRef, MvtValueRef};

use super::facts::FeatureFacts;
use super::importance::Importance;
use super::kinds::road;
use super::schema::LayerRole;
use super::{Class, GeometryType, LabelClass, NamedFeature, TilePoint, VectorTile, geometry};
use crate::text::clean;

/// The attributes that say what a feature is, the most telling first.
#[rustfmt::skip]
const TAG_KEYS: [&str; 20] = [
    "amenity", "shop", "tourism", "leisure", "historic", "railway", "aeroway", "natural", "office",
    "craft", "emergency", "man_made", "place", "waterway", "landuse", "highway", "subclass", "kind",
    "class", "pmap:kind",
];
/// The attributes that refine a tag, such as the cuisine of a restaurant.
const DETAIL_KEYS: [&str; 5] = ["cuisine", "religion", "sport", "kind_detail", "pmap:kind_detail"];
/// In these classes of OpenMapTiles, the subclass is a detail such as "christian" or "tennis".
const CLASSES_WITH_DETAILS: [&str; 4] = ["place_of_worship", "pitch", "information", "stadium"];
const NUMBER_KEYS: [&str; 3] = ["housenumber", "addr_housenumber", "addr:housenumber"];
const STREET_KEYS: [&str; 3] = ["addr_street", "addr:street", "street"];
/// Early versions of Shortbread call the house number `number` in this layer.
const ADDRESS_LAYER: &str = "addresses";
/// The importance of a feature that gets no label on the map.
const UNLABELLED: Importance = Importance { class: LabelClass::Poi, due_zoom: 18.0 };

/// What sort of thing a listed feature is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tiles) enum Family {
    /// A country, a town, a district and the like.
    Settlement,
    /// A road that houses can stand on.
    Street,
    /// A motorway, a tunnel or a path, none of which gives a house its address.
    Way,
    Water,
    Other,
}

/// One feature of a tile. All its text is safe to show.
pub(in crate::tiles) struct Listing {
    /// The name to show, then its other spellings. A post box or a house has none.
    pub names: Vec<String>,
    pub family: Family,
    /// The schema's word for what the feature is, such as `fast_food`.
    pub tag: String,
    /// A refinement of the tag, such as `pizza`. It may be empty.
    pub detail: String,
    pub has_atm: bool,
    pub importance: Importance,
    pub number: Option<String>,
    pub street: Option<String>,
    pub population: Option<f64>,
    pub height_m: Option<f64>,
    pub form: GeometryType,
    pub parts: Vec<Vec<TilePoint>>,
}

impl VectorTile {
    /// The features that have a name or a house number, and all points of interest. The first name
    /// of each is the one for `language`.
    pub(in crate::tiles) fn listings(&self, language: &str) -> Vec<Listing> {
        let Ok(reader) = MvtReaderRef::new(&self.encoded) else { return Vec::new() };
        let mut listings = Vec::new();
        for layer in reader.layers() {
            // In tiles that are not a base map, a layer's name means nothing.
            let role =
                if self.has_background { LayerRole::from_layer(layer) } else { LayerRole::Unknown };
            if is_worth_reading(layer, role) {
                let listed = |feature| listing(feature, layer, role, language);
                listings.extend(layer.features().filter_map(listed));
            }
        }
        listings
    }
}

/// Most of a tile is nameless shapes. A layer's keys show whether it has anything else.
fn is_worth_reading(layer: MvtLayerRef, role: LayerRole) -> bool {
    let is_searched =
        |key: &&str| key.starts_with("name") || *key == "ref" || NUMBER_KEYS.contains(key);
    role != LayerRole::Borders
        && (role == LayerRole::Pois
            || layer.name() == ADDRESS_LAYER
            || layer.keys().iter().any(is_searched))
}

fn listing(
    feature: MvtFeatureRef,
    layer: MvtLayerRef,
    role: LayerRole,
    language: &str,
) -> Option<Listing> {
    let form = GeometryType::from_feature(feature)?;
    // A reserve is also stored as a point, which says better where it is than its clipped area.
    if role == LayerRole::Reserves && form == GeometryType::Area {
        return None;
    }
    let attributes = Attributes(feature.properties().flatten().collect());
    let facts = FeatureFacts::from_feature(feature);
    let mut names = names_of(feature, language);
    names.extend(facts.road_number(role).map(|(_, number)| clean(&number)));
    let mut number = attributes.first_of(&NUMBER_KEYS);
    if layer.name() == ADDRESS_LAYER {
        number = number.or_else(|| attributes.first_of(&["number"]));
    }
    if names.is_empty() && number.is_none() && role != LayerRole::Pois {
        return None;
    }
    let importance = facts.importance(role, form).unwrap_or(UNLABELLED);
    let (tag, detail) = attributes.tag_and_detail();
    let is_road = matches!(role, LayerRole::Roads | LayerRole::RoadNames);
    let (family, tag) = match role {
        _ if is_road && form == GeometryType::Line => road_family(&facts, tag)?,
        LayerRole::Places => {
            let by_class = LabelClass::KEYS[importance.class as usize];
            (Family::Settlement, detail.clone().or(tag).unwrap_or(by_class.into()))
        }
        LayerRole::Water | LayerRole::WaterNames if importance.class != LabelClass::Peak => {
            (Family::Water, detail.clone().or(tag).unwrap_or("water".into()))
        }
        LayerRole::Airports => (Family::Other, "aerodrome".into()),
        LayerRole::Buildings => (Family::Other, "building".into()),
        LayerRole::Unknown => (Family::Other, tag.unwrap_or_else(|| clean(layer.name()))),
        _ => (Family::Other, tag.unwrap_or("place".into())),
    };
    let mut points = Vec::new();
    let parts = geometry::read(feature, layer.extent(), &mut points);
    Some(Listing {
        names,
        family,
        tag,
        detail: if family == Family::Other { detail.unwrap_or_default() } else { String::new() },
        has_atm: attributes.first_of(&["atm"]).is_some_and(|atm| atm == "yes"),
        importance,
        number,
        street: attributes.first_of(&STREET_KEYS),
        population: facts.population.filter(|&people| people > 0.0),
        height_m: facts.height_m,
        form,
        parts: parts.iter().map(|part| part.slice_of(&points).to_vec()).collect(),
    })
}

/// The feature's name in `language`, and its local, English and Latin-script names.
fn names_of(feature: MvtFeatureRef, language: &str) -> Vec<String> {
    let Some(named) = NamedFeature::from_feature(feature, UNLABELLED) else { return Vec::new() };
    let mut names: Vec<String> = Vec::new();
    let translations = [language, "", "en", "latin"].map(|language| named.name(language));
    for name in translations.into_iter().chain([named.local_name()]).flatten() {
        if !names.iter().any(|earlier| earlier == name) {
            names.push(name.into());
        }
    }
    names
}

/// The family and the tag of a line in a layer of roads. Railways and runways are not listed.
fn road_family(facts: &FeatureFacts, tag: Option<String>) -> Option<(Family, String)> {
    let (family, tag) = match facts.by_kind(road) {
        Some(Class::Rail | Class::Runway) => return None,
        None => return Some((Family::Way, tag.unwrap_or("road".into()))),
        Some(Class::Path) if !facts.is_any(&["pedestrian"]) => (Family::Way, "path"),
        Some(_) if facts.is_tunnel => (Family::Way, "tunnel"),
        Some(Class::Motorway) => (Family::Way, "motorway"),
        Some(_) => (Family::Street, "street"),
    };
    Some((family, tag.into()))
}

struct Attributes<'a>(Vec<(&'a str, MvtValueRef<'a>)>);

impl Attributes<'_> {
    /// The value of the first of these keys that the feature has, as text.
    fn first_of(&self, keys: &[&str]) -> Option<String> {
        keys.iter().find_map(|key| {
            let text = match self.0.iter().find(|(name, _)| name == key)?.1 {
                MvtValueRef::String(text) => clean(text),
                MvtValueRef::Int(number) | MvtValueRef::SInt(number) => number.to_string(),
                MvtValueRef::UInt(number) => number.to_string(),
                MvtValueRef::Float(number) => number.to_string(),
                MvtValueRef::Double(number) => number.to_string(),
                MvtValueRef::Bool(true) => "yes".into(),
                MvtValueRef::Bool(false) | MvtValueRef::Null => return None,
            };
            (!text.is_empty()).then_some(text)
        })
    }

    fn tag_and_detail(&self) -> (Option<String>, Option<String>) {
        match self.first_of(&["class"]) {
            Some(class) if CLASSES_WITH_DETAILS.contains(&class.as_str()) => {
                (Some(class), self.first_of(&["subclass"]))
            }
            _ => (self.first_of(&TAG_KEYS), self.first_of(&DETAIL_KEYS)),
        }
    }
}
