//! Writes features as a GeoJSON FeatureCollection, with one feature per line.

use std::io::{self, Write};

use serde_json::{Map, Value as Json};

use super::attributes::{self, Datum};
use super::figure::Figure;
use super::geometry::push_geojson;
use super::losses::{Change, Tally};
use super::{Rings, Rows};
use crate::features::source::Columns;
use crate::features::{Detail, Feature, Original, Provenance, Value};
use crate::text::escaped_json;

/// Returns the number of records that could not be read.
pub(super) fn write(
    rows: &dyn Rows,
    rings: Rings,
    out: &mut impl Write,
    tally: &mut Tally,
) -> io::Result<usize> {
    let provenance = &rows.model().provenance;
    let mut start = String::from(r#"{"type":"FeatureCollection","#);
    for (key, json) in provenance.members.iter().flat_map(|members| members.iter()) {
        push_member(key, &Datum::of_json(json), &mut start, tally);
        start.push(',');
    }
    write!(out, r#"{}"features":["#, escaped_json(start))?;
    let unread_count = rows.for_each(Columns::All, &mut |feature| {
        writeln!(out, "{}", if tally.rows == 0 { "" } else { "," })?;
        out.write_all(escaped_json(line_of(feature, provenance, rings, tally)).as_bytes())?;
        tally.rows += 1;
        Ok(())
    })?;
    writeln!(out, "\n]}}")?;
    Ok(unread_count)
}

fn line_of(feature: &Feature, provenance: &Provenance, rings: Rings, tally: &mut Tally) -> String {
    let mut line = String::from(r#"{"type":"Feature","#);
    let mut id = feature.id();
    for detail in &feature.as_written.0 {
        if let Detail::Member(key, json) = detail {
            id.take_if(|_| &**key == "id");
            push_member(key, &Datum::of_json(json), &mut line, tally);
            line.push(',');
        }
    }
    if let Some(id) = id {
        push_member("id", &Datum::of_id(id), &mut line, tally);
        line.push(',');
    }
    line.push_str(r#""properties":{"#);
    for (index, (key, datum)) in attributes::of(feature, provenance, tally).iter().enumerate() {
        if index > 0 {
            line.push(',');
        }
        push_member(key, datum, &mut line, tally);
    }
    line.push_str(r#"},"geometry":"#);
    match Figure::of(feature, tally) {
        Some(mut figure) => {
            if rings == Rings::Anticlockwise {
                figure.rewind();
            }
            push_geojson(&figure, &mut line, tally);
        }
        None => line.push_str("null"),
    }
    line + "}"
}

fn push_member(key: &str, datum: &Datum, out: &mut String, tally: &mut Tally) {
    out.push_str(&Json::from(key).to_string());
    out.push(':');
    match datum {
        Datum::Null => out.push_str("null"),
        // Valid JSON has a line break only between its values.
        Datum::Json(json) => out.extend(json.split(['\r', '\n'])),
        Datum::Text(text) => out.push_str(&Json::from(&**text).to_string()),
        Datum::NotFinite(_) => {
            tally.add(Change::NotFinite);
            out.push_str("null");
        }
    }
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
            _ => as_json(value),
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
