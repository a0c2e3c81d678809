//! Writes features as a GeoJSON FeatureCollection, with one feature per line.

use std::io::{self, Write};

use serde_json::{Map, Value as Json};

use super::geometry::Syntax;
use crate::features::{Feature, FeatureSet, Value};

pub(super) fn write(set: &FeatureSet, indices: &[usize], out: &mut impl Write) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    for (count, &index) in indices.iter().enumerate() {
        let feature = set.feature(index);
        let mut properties = properties(&feature);
        if feature.name_attribute.is_none() && !feature.name().is_empty() {
            properties.entry("name").or_insert(feature.name().into());
        }
        let id = feature.id().map(|id| format!(r#""id":{},"#, Json::from(id.to_string())));
        let id = id.unwrap_or_default();
        let geometry = Syntax::GeoJson.geometry(feature.parts());
        writeln!(out, "{}", if count == 0 { "" } else { "," })?;
        write!(
            out,
            r#"{{"type":"Feature",{id}"properties":{},"geometry":{geometry}}}"#,
            Json::from(properties)
        )?;
    }
    writeln!(out, "\n]}}")
}

/// A feature's attributes as a JSON object. Numbers and booleans keep their types.
pub(crate) fn properties(feature: &Feature) -> Map<String, Json> {
    let as_json = |value: &Value| match value {
        Value::Null => Json::Null,
        Value::Boolean(boolean) => (*boolean).into(),
        Value::Number(number) => {
            let integer = number.as_i64().map(Json::from).or(number.as_u64().map(Json::from));
            integer.unwrap_or(number.as_f64().into())
        }
        Value::Text(_) | Value::Time(_) => value.to_string().into(),
    };
    feature.attributes().map(|(key, value)| (key.into(), as_json(value))).collect()
}
