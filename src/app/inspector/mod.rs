//! The inspector, which shows the attributes of the features under the pointer, or steps through
//! the user's features one by one. It also words the card of a found place.

mod card;
mod page;

pub(super) use self::card::card;
pub(super) use self::page::{area_card_room, card_page, page};
use super::pointer::{Pointed, PositionFormat};
use super::request::{
    Destination, FeatureAt, NO_FEATURES_NOTICE, Request, Requests, Subject, notify,
};
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::layers::Layer;
use crate::places;
use crate::text::Description;
use crate::text::units::{Units, duration};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum InspectorAction {
    /// Describes the features under the pointer, and names the place.
    Inspect,
    /// Like `Inspect`, but opens nothing if there is no feature, so a stray click is harmless.
    InspectFeatures,
    /// Selects the topmost of the user's features under the pointer, without describing it.
    Choose,
    /// Moves forward by this many of the user's features, or back if negative.
    Step(isize),
}

#[derive(Default)]
pub(super) struct Inspector {
    /// The index of the feature last stepped to, counted across all visible layers.
    stepped_to: Option<usize>,
}

impl Inspector {
    pub fn update(
        &mut self,
        action: InspectorAction,
        map: &MapState,
        pointed: &Pointed,
        units: Units,
    ) -> Requests<InspectorAction> {
        if let InspectorAction::Step(features) = action {
            return self.step(features, map, units);
        }
        let Some(at) = pointed.place() else { return Vec::new() };
        let hits = map.features_near(at);
        let selected = hits
            .iter()
            .filter(|hit| map.layers().shown_sets().any(|(id, _)| id == hit.layer))
            .find_map(|hit| Some(FeatureAt { layer: hit.layer, index: hit.index? }));
        let mut requests = Vec::new();
        if let Some(feature) = selected {
            requests.push(Request::Choose(feature));
        }
        if matches!(action, InspectorAction::Choose) {
            return requests;
        }
        let mut found = Vec::new();
        for hit in hits {
            let layer = map.layers().get(hit.layer).map(Layer::name).unwrap_or_default();
            found.push(describe(&hit.feature, hit.tile_layer.unwrap_or(layer.into()), units));
        }
        if found.is_empty() && matches!(action, InspectorAction::InspectFeatures) {
            return Vec::new();
        }
        // Features that have a name come first.
        found.sort_by_key(|description| description.name.is_empty());
        found.dedup();
        found.extend(map.layers().shown().rev().filter_map(|(_, layer)| describe_pixel(layer, at)));
        found.push(describe_place(at, pointed.text_in(PositionFormat::default())));
        requests.push(Request::Describe(found, Subject::Spot(at)));
        requests
    }

    /// Goes to another of the user's visible features and describes it. It wraps round at the ends.
    fn step(&mut self, step: isize, map: &MapState, units: Units) -> Requests<InspectorAction> {
        let total: usize = map.layers().shown_sets().map(|(_, set)| set.shown().count()).sum();
        if total == 0 {
            return notify(NO_FEATURES_NOTICE);
        }
        // The first step forward lands on the first feature, and the first step back on the last.
        let next = self.stepped_to.map_or(step.min(0), |index| index as isize + step);
        let next = next.rem_euclid(total as isize) as usize;
        self.stepped_to = Some(next);

        let mut to_skip = next;
        for (layer, set) in map.layers().shown_sets() {
            let Some(index) = set.shown().nth(to_skip) else {
                to_skip -= set.shown().count();
                continue;
            };
            let feature = set.feature(index);
            let (destination, subject) = match feature.parts[..] {
                [Geometry::Point(at)] => (Some(Destination::Point(at)), Subject::Spot(at)),
                _ => (feature.bounds().map(Destination::Above), Subject::UpperHalf),
            };
            let description = describe(&feature, format!("{} of {total}", next + 1), units);
            let mut requests = vec![Request::Choose(FeatureAt { layer, index })];
            requests.extend(destination.map(Request::GoTo));
            requests.push(Request::Describe(vec![description], subject));
            return requests;
        }
        Vec::new()
    }
}

/// The feature's measurements, followed by those of its attributes that have a value. `source` is
/// shown beside the name, and is usually the layer's name.
fn describe(feature: &Feature, source: String, units: Units) -> Description {
    let (length, area) = measure::size_of(&feature.parts);
    let mut attributes = Vec::new();
    if length > 0.0 {
        attributes.push(("length".into(), units.length(length)));
    }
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
    Description { name: feature.name.clone(), source, attributes }
}

/// The band values of a raster's pixel, if they are in memory. They usually are, because the
/// sidebar has asked for them already, but a remote file may still be loading.
fn describe_pixel(layer: &Layer, at: LatLon) -> Option<Description> {
    let raster = &layer.raster()?.raster;
    let place = raster.pixel_at(at)?;
    let band = |(value, band): (Option<String>, u32)| {
        (format!("band {band}"), value.unwrap_or("no data".into()))
    };
    let attributes = raster.cached_values(place)?.into_iter().zip(1..).map(band).collect();
    Some(Description {
        name: layer.name().into(),
        source: format!("column {}, row {}", place.x, place.y),
        attributes,
    })
}

/// The nearest town, the region and the country, from the built-in gazetteer.
fn describe_place(at: LatLon, position_text: Option<String>) -> Description {
    let whereabouts = places::whereabouts(at);
    let mut attributes = Vec::new();
    attributes.extend(position_text.map(|text| ("position".into(), text)));
    attributes.extend(whereabouts.region.map(|region| ("region".into(), region.into())));
    attributes.extend(whereabouts.country.map(|country| ("country".into(), country.to_string())));
    attributes.extend(whereabouts.border_note().map(|note| ("border".into(), note)));
    Description { name: whereabouts.to_string(), source: "built in".into(), attributes }
}
