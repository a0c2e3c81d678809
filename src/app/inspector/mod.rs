//! Describing features: those under the pointer, or each of the user's in turn.

mod page;

pub(super) use self::page::page;
use super::pointer::{Pointed, Wording};
use super::request::{Destination, FeatureAt, Request, Requests, Subject, notify};
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::layers::Layer;
use crate::places;
use crate::text::Description;
use crate::text::units::{Units, duration};
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum InspectorAction {
    /// The features under the pointer, and its whereabouts.
    Inspect,
    /// The same, but nothing opens where the map has no feature, as for a stray click.
    InspectFeatures,
    /// Singles out the uppermost of the user's features there, and describes nothing.
    Choose,
    /// Goes on by this many of the user's features.
    Step(isize),
}

#[derive(Default)]
pub(super) struct Inspector {
    /// The place of the feature last stepped to, among all that are shown.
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
        let mut found = Vec::new();
        let own =
            hits.iter().filter(|hit| map.layers().shown_sets().any(|(id, _)| id == hit.layer));
        let mut own = own.filter_map(|hit| Some(FeatureAt { layer: hit.layer, index: hit.index? }));
        let mut requests = Vec::from_iter(own.next().map(Request::Choose));
        if matches!(action, InspectorAction::Choose) {
            return requests;
        }
        for hit in hits {
            let layer = map.layers().get(hit.layer).map(Layer::name).unwrap_or_default();
            found.push(describe(&hit.feature, hit.tile_layer.unwrap_or(layer.into()), units));
        }
        if found.is_empty() && matches!(action, InspectorAction::InspectFeatures) {
            return Vec::new();
        }
        found.sort_by_key(|each| each.name.is_empty());
        found.dedup();
        found.extend(map.layers().shown().rev().filter_map(|(_, layer)| pixel_of(layer, at)));
        found.push(whereabouts(at, pointed.text_in(Wording::default())));
        requests.push(Request::Describe(found, Subject::Spot(at)));
        requests
    }

    /// Goes round all features of the user's layers that are shown.
    fn step(&mut self, step: isize, map: &MapState, units: Units) -> Requests<InspectorAction> {
        let total: usize = map.layers().shown_sets().map(|(_, set)| set.shown().count()).sum();
        if total == 0 {
            return notify("no file is shown; o lists the layers and adds one");
        }
        let next = self.stepped_to.map_or(step.min(0), |at| at as isize + step);
        let next = next.rem_euclid(total as isize) as usize;
        self.stepped_to = Some(next);

        let mut ahead = next;
        for (layer, set) in map.layers().shown_sets() {
            let Some(index) = set.shown().nth(ahead) else {
                ahead -= set.shown().count();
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

fn describe(feature: &Feature, source: String, units: Units) -> Description {
    let (length, area) = measure::size_of(&feature.parts);
    let mut attributes = Vec::new();
    if length > 0.0 {
        attributes.push(("length".into(), units.length(length)));
    }
    if let Some(profile) = &feature.profile {
        attributes.extend(profile.heights.map(|it| {
            (
                "climb".into(),
                format!("{} up, {} down", units.height(it.up_m), units.height(it.down_m)),
            )
        }));
        attributes
            .extend(profile.duration_s().map(|seconds| ("duration".into(), duration(seconds))));
    }
    if area > 0.0 {
        attributes.push(("area".into(), units.area(area)));
    }
    let is_empty = |value: &str| ["", "null", "[]", "{}"].contains(&value.trim());
    attributes.extend(feature.details().into_iter().filter(|(_, value)| !is_empty(value)));
    Description { name: feature.name.clone(), source, attributes }
}

/// The sidebar has had its values read by now, unless they are far away.
fn pixel_of(layer: &Layer, at: LatLon) -> Option<Description> {
    let raster = &layer.raster()?.raster;
    let place = raster.pixel_at(at)?;
    let band = |(value, band): (Option<String>, u32)| {
        (format!("band {band}"), value.unwrap_or("no data".into()))
    };
    let attributes = raster.values_at_hand(place)?.into_iter().zip(1..).map(band).collect();
    Some(Description {
        name: layer.name().into(),
        source: format!("column {}, row {}", place.x, place.y),
        attributes,
    })
}

fn whereabouts(at: LatLon, written: Option<String>) -> Description {
    let whereabouts = places::whereabouts(at);
    let mut attributes = Vec::from_iter(written.map(|text| ("position".into(), text)));
    attributes.extend(whereabouts.country.map(|country| ("country".into(), country.to_string())));
    attributes.extend(whereabouts.border_note().map(|note| ("border".into(), note)));
    Description { name: whereabouts.to_string(), source: "built in".into(), attributes }
}
