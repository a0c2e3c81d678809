//! Writes features as a GeoJSON FeatureCollection, with one feature per line.

use std::io::{self, Write};
use std::ops::ControlFlow;

use serde_json::{Map, Value as Json};

use super::Rows;
use super::geometry::Syntax;
use crate::features::source::Columns;
use crate::features::{Feature, Value};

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
    let id = feature.id().map(|id| format!(r#""id":{},"#, Json::from(id.to_string())));
    let id = id.unwrap_or_default();
    let geometry = Syntax::GeoJson.geometry(feature.parts());
    write!(
        out,
        r#"{{"type":"Feature",{id}"properties":{},"geometry":{geometry}}}"#,
        Json::from(properties)
    )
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
