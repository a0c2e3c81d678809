//! Words what the inspector shows of a feature, a raster's pixel and a place.

use crate::coords::LatLon;
use crate::features::source::stated_row;
use crate::features::{Feature, measure};
use crate::layers::Layer;
use crate::places;
use crate::text::Description;
use crate::text::units::{Units, duration};

/// The feature's measurements, followed by those of its attributes that have a value. `source` is
/// shown beside the name, and is usually the layer's name. `row` stands in for a missing id.
pub(super) fn describe(
    feature: &Feature,
    row: Option<u64>,
    source: String,
    units: Units,
) -> Description {
    let (length, area) = measure::size_of(&feature.parts);
    let mut attributes = Vec::new();
    if length > 0.0 {
        attributes.push(("length".into(), units.length(length)));
    }
    // A file does not say in what unit its Z is, or above what.
    attributes.extend(feature.height().map(|height| ("z".into(), height.to_string())));
    if let Some(profile) = &feature.profile {
        if let Some(heights) = profile.heights {
            let up = units.height(heights.up_m);
            let down = units.height(heights.down_m);
            attributes.push(("climb".into(), format!("{up} up, {down} down")));
        }
        if let Some(seconds) = profile.duration_s() {
            attributes.push(("duration".into(), duration(seconds)));
        }
    }
    if area > 0.0 {
        attributes.push(("area".into(), units.area(area)));
    }
    let is_empty = |value: &str| ["", "null", "[]", "{}"].contains(&value.trim());
    attributes.extend(feature.details().into_iter().filter(|(_, value)| !is_empty(value)));
    if let (None, Some(row)) = (feature.id(), row.and_then(stated_row)) {
        let term = if feature.has_id_attribute() { "row" } else { "id" };
        attributes.push((term.into(), row.to_string()));
    }
    Description { name: feature.name.clone(), source, attributes }
}

/// The band values of a raster's pixel, if they are in memory. They usually are, because the
/// sidebar has asked for them already, but a remote file may still be loading.
pub(super) fn describe_pixel(layer: &Layer, at: LatLon) -> Option<Description> {
    let raster = &layer.content().raster()?.raster;
    let place = raster.pixel_at(at)?;
    let band = |(index, stored): (usize, Option<String>)| {
        raster.bands()[index].describe(index, stored.as_deref()).into()
    };
    let mut attributes: Vec<_> =
        raster.cached_values(place)?.into_iter().enumerate().map(band).collect();
    let steps = layer.slice().into_iter().flat_map(|slice| slice.steps());
    attributes.extend(steps.map(|(axis, step)| (axis.name.clone(), axis.label(step))));
    Some(Description {
        name: layer.name().into(),
        source: format!("column {}, row {}", place.x, place.y),
        attributes,
    })
}

/// The nearest town, the region and the country, from the built-in gazetteer.
pub(super) fn describe_place(at: LatLon, position_text: Option<String>) -> Description {
    let whereabouts = places::whereabouts(at);
    let mut attributes = Vec::new();
    attributes.extend(position_text.map(|text| ("position".into(), text)));
    attributes.extend(whereabouts.region.map(|region| ("region".into(), region.into())));
    attributes.extend(whereabouts.country.map(|country| ("country".into(), country.to_string())));
    attributes.extend(whereabouts.border_note().map(|note| ("border".into(), note)));
    Description { name: whereabouts.to_string(), source: "built in".into(), attributes }
}
