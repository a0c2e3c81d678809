//! What an Esri feature set says about the fields and the coordinates of its features.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use crate::features::Value;
use crate::formats::json::{Items, Json};
use crate::formats::limits::MAX_FEATURE_FIELDS;
use crate::formats::tracer::Xy;

/// The vertical CRSs, by their codes, whose heights are known to be metres above the sea or the
/// ellipsoid: EGM2008, Newlyn, NAVD88, mean sea level, EGM96, and Esri's two for WGS84.
const HEIGHTS_IN_METRES: [&str; 7] = ["3855", "5701", "5703", "5714", "5773", "105700", "115700"];

#[derive(Clone, Default)]
pub(in crate::formats::records) struct Schema {
    pub id_field: Option<String>,
    pub name_field: Option<String>,
    date_fields: HashSet<String>,
    pub(super) transform: Option<Transform>,
    /// Whether the third number of a vertex is a measure along the line rather than a height.
    pub(super) third_is_measure: bool,
    /// Whether the heights are quantised, or in a vertical CRS whose unit is not known.
    pub(super) has_unknown_heights: bool,
}

/// Maps quantised coordinates, which count the cells of a grid, to real ones.
#[derive(Clone, Copy)]
pub(super) struct Transform {
    scale: Xy,
    translate: Xy,
}

impl Transform {
    fn read(transform: &Json) -> Option<Self> {
        let pair = |key| Some([transform.at(key).number_at(0)?, transform.at(key).number_at(1)?]);
        let [x, y] = pair("scale")?;
        // Rows count downward unless the origin is said to be at the bottom.
        let counts_up =
            matches!(transform.at("originPosition").as_str(), Some("lowerLeft" | "bottomLeft"));
        Some(Self { scale: [x, if counts_up { y } else { -y }], translate: pair("translate")? })
    }

    pub fn apply(self, cell: Xy) -> Xy {
        [0, 1].map(|axis| cell[axis] * self.scale[axis] + self.translate[axis])
    }
}

impl Schema {
    /// Adds what a feature set or a layer's definition says to what is known from `outer`.
    pub fn of(set: &Json, outer: Option<&Self>) -> Arc<Self> {
        let mut schema = outer.cloned().unwrap_or_default();
        let first_text =
            |keys: [&str; 2]| keys.iter().find_map(|key| set.at(key).as_str()).map(String::from);
        schema.id_field = first_text(["objectIdFieldName", "objectIdField"]).or(schema.id_field);
        schema.name_field = first_text(["displayFieldName", "displayField"]).or(schema.name_field);
        if let Json::List(fields) = set.at("fields") {
            for (field, _) in Items::of(fields).take(MAX_FEATURE_FIELDS).flatten() {
                let Some(name) = field.at("name").as_str() else { continue };
                match field.at("type").as_str() {
                    Some("esriFieldTypeDate") => _ = schema.date_fields.insert(name.into()),
                    Some("esriFieldTypeOID") => schema.id_field = Some(name.into()),
                    _ => {}
                }
            }
        }
        schema.transform = Transform::read(set.at("transform"));
        schema.third_is_measure = third_is_measure(set).unwrap_or(false);
        schema.has_unknown_heights = schema.transform.is_some() || has_unknown_heights(set);
        schema.into()
    }

    /// The time in a date field, which counts milliseconds since the start of 1970 in UTC.
    pub fn date(&self, key: &str, value: &Json) -> Option<Value> {
        let Json::Number(milliseconds, _) = *value else { return None };
        if !self.date_fields.contains(key) {
            return None;
        }
        let span = Duration::from_millis(milliseconds.abs() as u64);
        let time = if milliseconds < 0.0 {
            UNIX_EPOCH.checked_sub(span)
        } else {
            UNIX_EPOCH.checked_add(span)
        };
        Some(time?.into()).filter(|time| *time != Value::Null)
    }
}

/// Returns `None` if the feature set or the geometry has neither `hasZ` nor `hasM`.
pub(super) fn third_is_measure(object: &Json) -> Option<bool> {
    object.get("hasZ").or(object.get("hasM"))?;
    Some(!object.at("hasZ").is_true())
}

pub(super) fn has_unknown_heights(object: &Json) -> bool {
    let reference = object.at("spatialReference");
    let code = ["latestVcsWkid", "vcsWkid"].iter().find_map(|key| reference.at(key).as_written());
    code.is_some_and(|code| !HEIGHTS_IN_METRES.contains(&code))
}
