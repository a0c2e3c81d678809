//! Reads a file with `ogrinfo`, and lists where two such readings differ.

use serde_json::Value;

use crate::support::command::Home;

/// These make GDAL read the types of a table, and the heights of a GPX file.
#[rustfmt::skip]
const SETTINGS: &[&str] = &[
    "-ro", "-q",
    "--config", "OGR_WKT_PRECISION", "17",
    "--config", "GPX_ELE_AS_25D", "YES",
    "-oo", "AUTODETECT_TYPE=YES",
    "-oo", "ADJUST_TYPE=YES",
    "-oo", "KEEP_GEOM_COLUMNS=NO",
    "-oo", "AUTODETECT_SIZE_LIMIT=0",
    "-oo", "X_POSSIBLE_NAMES=lon",
    "-oo", "Y_POSSIBLE_NAMES=lat",
    "-oo", "QUOTED_FIELDS_AS_STRING=YES",
];
const NULL: &str = "(null)";

pub struct Row {
    id: String,
    fields: Vec<Field>,
    /// It is empty if the row has no geometry.
    geometry: String,
}

struct Field {
    name: String,
    kind: String,
    value: String,
}

/// Reads the named layer, or else all of them.
pub fn read(home: &Home, file: &str, layer: Option<&str>) -> Vec<Row> {
    let arguments = [SETTINGS, &[file, layer.unwrap_or("-al")]].concat();
    let listing = home.pipe(b"", "ogrinfo", &arguments).ok();
    listing.split("\nOGRFeature(").skip(1).map(row_of).collect()
}

fn row_of(text: &str) -> Row {
    let text = text.split("\n\nLayer name").next().unwrap().trim_end_matches('\n');
    let mut entries = text.split("\n  ");
    let id = entries.next().unwrap().rsplit(':').next().unwrap().into();
    let mut row = Row { id, fields: Vec::new(), geometry: String::new() };
    for entry in entries.filter(|entry| !entry.starts_with("Style = ")) {
        let Some((head, value)) = entry.split_once(") = ") else {
            row.geometry = entry.rsplit(" = ").next().unwrap().into();
            continue;
        };
        let (name, kind) = head.rsplit_once(" (").unwrap();
        row.fields.push(Field { name: name.into(), kind: kind.into(), value: value.into() });
    }
    row
}

/// What a comparison has to overlook.
#[derive(Clone, Copy, Default)]
pub struct Leniency {
    /// One of the files is text, in which GDAL guesses the types and cannot tell an empty value.
    pub is_untyped: bool,
    /// The fields that GDAL makes up for a format, which the file does not have.
    pub invented_fields: &'static [&'static str],
    /// By how many degrees a coordinate may be off.
    pub tolerance: f64,
    /// Whether the file has ids of its own, rather than row numbers.
    pub has_ids: bool,
}

pub fn differences(source: &[Row], saved: &[Row], leniency: Leniency) -> Vec<String> {
    if source.len() != saved.len() {
        return vec![format!("{} rows became {}", source.len(), saved.len())];
    }
    let mut found = Vec::new();
    for (number, (before, after)) in source.iter().zip(saved).enumerate() {
        let mut report = |what: &str, before: &str, after: &str| {
            found.push(format!("row {number}, {what}: {before:?} became {after:?}"));
        };
        if !is_same_geometry(&before.geometry, &after.geometry, leniency.tolerance) {
            report("geometry", &before.geometry, &after.geometry);
        }
        let named =
            |name: &str| after.fields.iter().find(|field| field.name.eq_ignore_ascii_case(name));
        let id_column = named("id").or(named("fid")).map(|field| &field.value);
        if leniency.has_ids && before.id != after.id && id_column != Some(&before.id) {
            report("id", &before.id, &after.id);
        }
        let own =
            before.fields.iter().filter(|field| !leniency.invented_fields.contains(&&*field.name));
        for field in own {
            let copy = named(&field.name);
            if !is_same_value(field, copy, leniency.is_untyped) {
                let describe = |field: &Field| format!("{} {}", field.kind, field.value);
                report(&field.name, &describe(field), &copy.map(describe).unwrap_or_default());
            }
        }
    }
    found
}

fn is_same_value(before: &Field, after: Option<&Field>, is_untyped: bool) -> bool {
    let is_blank = |field: &Field| field.value == NULL || field.value.is_empty();
    if is_untyped && is_blank(before) {
        return after.is_none_or(is_blank);
    }
    let Some(after) = after else { return false };
    let is_same_kind = is_untyped || before.value == NULL || family(before) == family(after);
    is_same_kind && (before.value == after.value || meaning(before) == meaning(after))
}

/// GeoJSON has no widths of numbers, and no type for binary data.
fn family(field: &Field) -> String {
    field
        .kind
        .replace("64", "")
        .replace("(Int16)", "")
        .replace("(Float32)", "")
        .replace("Binary", "String")
}

/// The value without what depends on the format, such as trailing zeros or the spacing in JSON.
fn meaning(field: &Field) -> Value {
    let text = field.value.as_str();
    if field.kind.ends_with("List") {
        let (_, items) = text.trim_end_matches(')').split_once(':').unwrap_or_default();
        let item = |item: &str| serde_json::from_str(item).unwrap_or(Value::from(item));
        return items.split(',').filter(|item| !item.is_empty()).map(item).collect();
    }
    if field.kind.starts_with("Real") {
        return text.parse::<f64>().map_or(text.into(), Value::from);
    }
    match text {
        "true" => 1.into(),
        "false" => 0.into(),
        _ if field.kind.starts_with("Integer") || text.starts_with(['[', '{']) => {
            serde_json::from_str(text).unwrap_or(text.into())
        }
        _ => text.into(),
    }
}

fn is_same_geometry(before: &str, after: &str, tolerance: f64) -> bool {
    let words = |wkt: &str| -> Vec<String> {
        let spaced = wkt.replace('(', " ( ").replace(')', " ) ").replace(',', " , ");
        spaced.split_whitespace().map(String::from).collect()
    };
    let is_same =
        |(one, other): (&String, &String)| match (one.parse::<f64>(), other.parse::<f64>()) {
            (Ok(one), Ok(other)) => (one - other).abs() <= tolerance,
            _ => one == other,
        };
    let [before, after] = [before, after].map(words);
    before.len() == after.len() && before.iter().zip(&after).all(is_same)
}
