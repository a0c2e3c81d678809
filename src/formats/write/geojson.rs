//! Writes features as a GeoJSON FeatureCollection, with one feature per line.

use std::io::{self, Write};
use std::ops::ControlFlow;

use serde_json::{Map, Value as Json};

use super::Rows;
use super::geometry::Syntax;
use crate::features::source::Columns;
use crate::features::{Feature, Original, Value};
use crate::text::escaped_json;

pub(super) fn write(rows: &dyn Rows, out: &mut impl Write) -> io::Result<u64> {
    write!(out, r#"{{"type":"FeatureCollection","features":["#)?;
    let mut count = 0;
    rows.for_each_batch(Columns::All, &mut |set, indices| {
        for &index in indices {
            writeln!(out, "{}", if count == 0 { "" } else { "," })?;
            write_feature(&set.feature(index), out)?;
            count += 1;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    writeln!(out, "\n]}}")?;
    Ok(count)
}

fn write_feature(feature: &Feature, out: &mut impl Write) -> io::Result<()> {
    let mut properties = properties(feature);
    if feature.name_attribute.is_none() && !feature.name().is_empty() {
        properties.entry("name").or_insert(feature.name().into());
    }
    let id = feature.id().map(|id| format!(r#""id":{},"#, as_json(&id.to_value())));
    let id = id.unwrap_or_default();
    let geometry = Syntax::GeoJson.geometry(feature);
    let properties = escaped_json(Json::from(properties).to_string());
    write!(out, r#"{{"type":"Feature",{id}"properties":{properties},"geometry":{geometry}}}"#)
}

/// A feature's attributes as a JSON object, with the types and the text that they have in the file.
/// Pass its text through `escaped_json` before printing it.
pub(crate) fn properties(feature: &Feature) -> Map<String, Json> {
    let property = |(index, (key, value)): (usize, (&str, &Value))| {
        let value = match feature.original(index) {
            Some(Original::Text(text)) => Json::from(&**text),
            Some(Original::Json(json)) => {
                serde_json::from_str(json).unwrap_or_else(|_| as_json(value))
            }
            None => as_json(value),
        };
        (key.into(), value)
    };
    feature.attributes().enumerate().map(property).collect()
}

fn as_json(value: &Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Boolean(boolean) => (*boolean).into(),
        Value::Number(number) => {
            let integer = number.as_i64().map(Json::from).or(number.as_u64().map(Json::from));
            integer.unwrap_or(number.as_f64().into())
        }
        Value::Text(_) | Value::Time(_) => value.to_string().into(),
    }
}
