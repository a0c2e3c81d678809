//! Builds a record's feature: its attributes, name and id, and its style according to the
//! simplestyle specification.

use super::esri::Schema;
use super::scope::Scope;
use crate::features::{Detail, Feature, Id, Original, Style, Time, Value};
use crate::formats::error::ReadError;
use crate::formats::json::{self, Json, Member};
use crate::formats::limits::{Limit, MAX_FEATURE_FIELDS, MAX_FEATURE_TEXT_BYTES};
use crate::formats::numbers::read_width;
use crate::text::parse_color;

/// The fields that may hold a feature's name, in order of preference.
const NAME_KEYS: [&str; 6] = ["name", "title", "label", "name_en", "callsign", "id"];
/// How many levels of objects within a plain record become fields of their own. A deeper object
/// becomes a single field that holds its JSON text.
const MAX_FLATTENED_DEPTH: usize = 3;
/// The key of an object is repeated in each field within it, so a longer key is not flattened.
const MAX_PREFIX_BYTES: usize = 200;
/// The default `fill-opacity` in simplestyle.
const FILL_OPACITY: f64 = 0.6;
/// What is passed down is copied into each record of a list, so it has to be small.
const MAX_INHERITED_FIELDS: usize = 16;
const MAX_INHERITED_BYTES: usize = 200;

/// The members of a feature in GeoJSON or TopoJSON that are read, or would be untrue of a copy.
#[rustfmt::skip]
const FEATURE_MEMBERS: [&str; 9] =
    ["type", "id", "properties", "geometry", "geometries", "coordinates", "arcs", "bbox", "crs"];
/// The same for a collection of features.
#[rustfmt::skip]
const COLLECTION_MEMBERS: [&str; 9] = [
    "type", "features", "bbox", "crs", "links", "numberMatched", "numberReturned", "totalFeatures",
    "exceededTransferLimit",
];
/// A number with more digits than this may lose some in an `f64`.
const MAX_EXACT_DIGITS: usize = 19;

/// The feature of a GeoJSON feature, an Esri feature or any other object, without its geometry.
pub(super) fn of_record(object: &Json, scope: &Scope) -> Result<Feature, ReadError> {
    let has_geometry = object.get("geometry").is_some();
    let is_geojson = has_geometry && object.get("properties").is_some()
        || object.at("type").as_str() == Some("Feature")
        || object.get("type").is_some() && object.members().iter().all(is_part_of_geojson);
    if is_geojson {
        return of_geojson(object);
    }
    let mut fields = Fields::default();
    if has_geometry && let Json::Object(attributes) = object.at("attributes") {
        return fields.of_esri(attributes, scope.schema.as_deref());
    }
    fields.flatten(object.members(), "", MAX_FLATTENED_DEPTH)?;
    for (key, value) in &scope.inherited {
        fields.push(key, value.clone())?;
    }
    Ok(fields.named(&NAME_KEYS))
}

/// Whether a bare GeoJSON geometry may have this member.
fn is_part_of_geojson((key, _): &Member) -> bool {
    ["type", "coordinates", "geometries", "bbox", "crs", "id", "properties"].contains(&&**key)
}

/// The feature of an object with the members `properties` and `id`, without its geometry.
pub(in crate::formats) fn of_geojson(object: &Json) -> Result<Feature, ReadError> {
    let properties = object.at("properties");
    let mut fields = Fields::default();
    fields.feature.attributes.reserve_exact(properties.members().len().min(MAX_FEATURE_FIELDS));
    for (key, value) in properties.members() {
        fields.push_json(key, value)?;
    }
    for (key, value) in object.members() {
        // An `Id` cannot be an empty text, a fraction or a list.
        let is_odd_id = || key == "id" && !value.is_null() && !is_plain_id(value);
        if !FEATURE_MEMBERS.contains(&&**key) || is_odd_id() {
            let text = json::to_text(value)?;
            fields.make_room(key.len() + text.len())?;
            fields.feature.as_written.push(Detail::Member(key.as_ref().into(), text.into()));
        }
    }
    let feature = fields.named(&NAME_KEYS);
    Ok(Feature { id: id(object.at("id")), style: style(properties), ..feature })
}

/// The other members of a GeoJSON collection, each as its name and its value in JSON. Returns `None`
/// for any other object.
pub(super) fn of_collection(object: &Json) -> Option<Vec<(String, String)>> {
    let others = object.members().iter().filter(|(key, _)| !COLLECTION_MEMBERS.contains(&&**key));
    let written =
        others.filter_map(|(key, value)| Some((key.to_string(), json::to_text(value).ok()?)));
    (object.at("type").as_str() == Some("FeatureCollection")).then(|| written.collect())
}

fn is_plain_id(value: &Json) -> bool {
    match value {
        Json::Number(_, text) => text.parse::<i64>().is_ok() || text.parse::<u64>().is_ok(),
        Json::Text(text) => !text.is_empty(),
        _ => false,
    }
}

/// Adds the short members of an object in the list `list_name` to the fields that the records
/// within the object inherit.
pub(super) fn pass_down(object: &Json, list_name: &str, inherited: &mut Vec<(String, Value)>) {
    let list_name = if list_name.is_empty() { "parent" } else { list_name };
    for (key, value) in object.members() {
        if inherited.len() < MAX_INHERITED_FIELDS
            && let Some(text) = value.as_written()
            && list_name.len() + key.len() + text.len() <= MAX_INHERITED_BYTES
            && let Ok(value) = typed(value)
        {
            inherited.push((format!("{list_name}.{key}"), value));
        }
    }
}

/// A feature that is being given its attributes.
#[derive(Default)]
struct Fields {
    feature: Feature,
    /// The length of all the keys and texts so far.
    bytes: usize,
}

impl Fields {
    fn push(&mut self, key: &str, value: Value) -> Result<(), ReadError> {
        self.make_room(key.len() + value.as_str().map_or(0, str::len))?;
        self.feature.push_attribute(key, value);
        Ok(())
    }

    fn push_json(&mut self, key: &str, value: &Json) -> Result<(), ReadError> {
        if let Json::NotFinite(word) = *value {
            self.make_room(key.len() + word.len())?;
            self.feature.push_original(key, Value::Null, Original::Digits(word.into()));
            return Ok(());
        }
        if let Json::Number(number, digits) = value
            && (!number.is_finite() || is_long(digits))
        {
            self.make_room(key.len() + digits.len())?;
            self.feature.push_original(key, typed(value)?, Original::Digits((*digits).into()));
            return Ok(());
        }
        if matches!(value, Json::Null | Json::Boolean(_) | Json::Number(..) | Json::Text(_)) {
            return self.push(key, typed(value)?);
        }
        let text = json::to_text(value)?;
        self.make_room(key.len() + text.len())?;
        self.feature.push_nested(key, text);
        Ok(())
    }

    /// Checks that the feature may have one more attribute of this size.
    fn make_room(&mut self, bytes: usize) -> Result<(), ReadError> {
        self.bytes += bytes;
        if self.bytes > MAX_FEATURE_TEXT_BYTES {
            return Err(Limit::FeatureText.into());
        }
        if self.feature.attributes.len() == MAX_FEATURE_FIELDS {
            return Err(Limit::FeatureFields.into());
        }
        Ok(())
    }

    /// Adds the members as attributes. The member `id` of a nested `vehicle` becomes `vehicle.id`.
    fn flatten(&mut self, members: &[Member], prefix: &str, depth: usize) -> Result<(), ReadError> {
        for (key, value) in members.iter().filter(|member| !is_geometry(member)) {
            match value {
                Json::Object(inner) if depth > 1 && key.len() < MAX_PREFIX_BYTES => {
                    self.flatten(inner, &format!("{prefix}{key}."), depth - 1)?;
                }
                _ if prefix.is_empty() => self.push_json(key, value)?,
                _ => self.push_json(&format!("{prefix}{key}"), value)?,
            }
        }
        Ok(())
    }

    fn of_esri(
        mut self,
        attributes: &[Member],
        schema: Option<&Schema>,
    ) -> Result<Feature, ReadError> {
        let default_schema = Schema::default();
        let schema = schema.unwrap_or(&default_schema);
        for (key, value) in attributes {
            if schema.id_field.as_deref() == Some(key) {
                self.feature.id = id(value);
            }
            match schema.date(key, value) {
                Some(date) => self.push(key, date)?,
                None => self.push_json(key, value)?,
            }
        }
        let names: Vec<_> = schema.name_field.as_deref().into_iter().chain(NAME_KEYS).collect();
        Ok(self.named(&names))
    }

    /// Names the feature after the first of these fields that has a value.
    fn named(self, keys: &[&str]) -> Feature {
        let mut feature = self.feature;
        let holds_name = |name: &&str| {
            feature.attributes().position(|(key, value)| {
                key.eq_ignore_ascii_case(name)
                    && *value != Value::Null
                    && value.as_str() != Some("")
            })
        };
        if let Some(attribute) = keys.iter().find_map(holds_name) {
            feature.name_after(attribute);
        }
        feature
    }
}

fn is_long(number: &str) -> bool {
    number.len() > MAX_EXACT_DIGITS
        && number.bytes().filter(u8::is_ascii_digit).count() > MAX_EXACT_DIGITS
}

/// Whether a member is a geometry, which is too long to keep as a field.
fn is_geometry((key, value): &Member) -> bool {
    match &**key {
        "geometry" | "geometries" | "spatialReference" => true,
        "coordinates" => !value.is_object(),
        "paths" | "rings" | "curvePaths" | "curveRings" => {
            matches!(value.items().first(), Some(Json::Path(_) | Json::Array(_)))
        }
        _ => false,
    }
}

/// Converts a JSON value to an attribute value. A string that parses as a time becomes a time.
/// Arrays and objects have no attribute type, so they become their JSON text.
fn typed(value: &Json) -> Result<Value, ReadError> {
    Ok(match value {
        Json::Null | Json::NotFinite(_) => Value::Null,
        Json::Boolean(boolean) => (*boolean).into(),
        Json::Number(_, text) if let Ok(signed) = text.parse::<i64>() => signed.into(),
        Json::Number(_, text) if let Ok(unsigned) = text.parse::<u64>() => unsigned.into(),
        Json::Number(number, _) => (*number).into(),
        Json::Text(text) => Time::parse(text).map_or_else(|| text.as_ref().into(), Into::into),
        _ => json::to_text(value)?.into(),
    })
}

fn id(value: &Json) -> Option<Id> {
    match value {
        Json::Null | Json::NotFinite(_) => None,
        Json::Number(_, text) if let Ok(signed) = text.parse::<i64>() => Some(signed.into()),
        Json::Number(_, text) if let Ok(unsigned) = text.parse::<u64>() => Some(unsigned.into()),
        Json::Text(text) => (!text.is_empty()).then(|| text.as_ref().into()),
        _ => json::to_text(value).ok().map(Id::from),
    }
}

fn style(properties: &Json) -> Style {
    let rgb = |key: &str| properties.at(key).as_str().and_then(parse_color);
    let rgba = |key: &str, opacity_key: &str, default_opacity: f64| {
        let opacity = properties.at(opacity_key).as_f64().unwrap_or(default_opacity);
        // With an opacity of zero the colour does not matter, so it may be missing.
        let [r, g, b] = rgb(key).or((opacity == 0.0).then_some([0; 3]))?;
        Some([r, g, b, (opacity * 255.0).round() as u8])
    };
    Style {
        stroke: rgba("stroke", "stroke-opacity", 1.0),
        width: properties.at("stroke-width").as_written().and_then(read_width),
        fill: rgba("fill", "fill-opacity", FILL_OPACITY),
        marker: rgb("marker-color"),
    }
}
