//! Lists a feature's attributes with the names and the values that its file has.

use std::borrow::Cow;
use std::collections::HashSet;

use serde::de::IgnoredAny;

use super::losses::{Change, Tally};
use crate::features::{
    Cell, Detail, Feature, Id, Original, Provenance, Style, Value, is_json_number,
};
use crate::text::hexadecimal;

/// The attributes from which a feature of GeoJSON takes its style.
const STYLE_KEYS: [&str; 6] =
    ["stroke", "stroke-opacity", "stroke-width", "fill", "fill-opacity", "marker-color"];

/// A value in the form in which it is written.
#[derive(PartialEq)]
pub(super) enum Datum<'a> {
    Null,
    /// A number, a boolean, a list or an object, as valid JSON.
    Json(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// NaN or an infinity, which JSON lacks.
    NotFinite(&'a str),
}

pub(super) type Attribute<'a> = (Cow<'a, str>, Datum<'a>);

impl<'a> Datum<'a> {
    fn of(value: &'a Value, original: Option<&'a Original>, tally: &mut Tally) -> Self {
        match (original, value) {
            (Some(Original::Text(text) | Original::Markup(text)), _) => {
                Self::Text((&**text).into())
            }
            (Some(Original::Json(json)), _) => Self::of_json(json),
            (Some(Original::Digits(digits)), _) if is_json_number(digits) => {
                Self::Json((&**digits).into())
            }
            (Some(Original::Digits(digits)), Value::Null) => Self::NotFinite(digits),
            (Some(Original::Bytes(bytes)), _) => {
                tally.add(Change::Binary);
                Self::Text(hexadecimal(bytes).into())
            }
            (_, Value::Null) => Self::Null,
            (_, Value::Boolean(boolean)) => Self::Json(boolean.to_string().into()),
            (_, Value::Number(number)) => Self::Json(number.to_json().into()),
            (_, Value::Text(text)) => Self::Text(text.into()),
            (_, Value::Time(time)) => Self::Text(time.to_string().into()),
        }
    }

    /// A column of JSON may hold any text, and Python's JSON may hold NaN. Those are kept as text.
    pub fn of_json(json: &'a str) -> Self {
        if let Ok(text) = serde_json::from_str::<String>(json) {
            Self::Text(text.into())
        } else if serde_json::from_str::<IgnoredAny>(json).is_ok() {
            Self::Json(json.into())
        } else {
            Self::Text(json.into())
        }
    }

    pub fn of_id(id: &'a Id) -> Self {
        match id.to_cell() {
            Cell::Text(text) => Self::Text(text.into()),
            _ => Self::Json(id.to_string().into()),
        }
    }
}

/// The attributes, followed by the feature's own name if it has one. No two have the same name.
pub(super) fn of<'a>(
    feature: &'a Feature,
    provenance: &Provenance,
    tally: &mut Tally,
) -> Vec<Attribute<'a>> {
    let attribute = |(index, (key, value)): (usize, (&'a str, &'a Value))| {
        (key.into(), Datum::of(value, feature.original(index), tally))
    };
    let mut attributes: Vec<Attribute> = feature.attributes().enumerate().map(attribute).collect();
    for detail in &feature.as_written.0 {
        match detail {
            Detail::Key(index, written) if *index < feature.attributes.len() => {
                attributes[*index].0 = (&**written).into();
            }
            Detail::Property(key, json) => attributes.push(((&**key).into(), Datum::of_json(json))),
            _ => {}
        }
    }
    // The text of a geometry is worth keeping only if it could not be read.
    let holds_geometry = |(key, value): (&str, &Value)| {
        provenance.geometry_column.as_deref() == Some(key)
            && (!feature.parts.is_empty() || *value == Value::Null)
    };
    if let Some(index) = feature.attributes().position(holds_geometry) {
        attributes.remove(index);
    }
    if feature.name_attribute.is_none() && !feature.name().is_empty() {
        attributes.push(("name".into(), Datum::Text(feature.name().into())));
    }
    if feature.style != Style::default() && STYLE_KEYS.iter().all(|key| feature.get(key).is_none())
    {
        tally.add(Change::Style);
    }
    rename_repeats(&mut attributes, tally);
    attributes
}

fn rename_repeats(attributes: &mut [Attribute], tally: &mut Tally) {
    let mut taken = HashSet::with_capacity(attributes.len());
    let repeats: Vec<_> =
        (0..attributes.len()).filter(|&index| !taken.insert(&*attributes[index].0)).collect();
    if repeats.is_empty() {
        return;
    }
    let mut taken: HashSet<_> = taken.into_iter().map(String::from).collect();
    for index in repeats {
        let name = unused_name(&attributes[index].0, |name| taken.contains(name));
        tally.add_new_name(&name);
        taken.insert(name.clone());
        attributes[index].0 = name.into();
    }
}

/// The first of `name`, `name_2`, `name_3` and so on that is not taken.
pub(super) fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut candidate = name.to_owned();
    let mut number = 1;
    while is_taken(&candidate) {
        number += 1;
        candidate = format!("{name}_{number}");
    }
    candidate
}
