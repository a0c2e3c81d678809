//! The place that the user has found and gone to. It is named on the map and in the title, its card
//! shows until the next key, and a country or a state is outlined.

use super::request::{Request, Requests};
use super::tool_layer::ToolLayer;
use crate::coords::LatLon;
use crate::features::{Feature, Geometry};
use crate::layers::Layer;
use crate::places::{self, Kind, Location};
use crate::widget::{FoundPlace, MapState};

const OUTLINE_COLOR: [u8; 3] = [255, 60, 60];
/// This many found places are kept, so that going back to one names it again.
const MAX_PLACES: usize = 100;

/// The layer that draws these lines around a found place, if there are any.
pub(crate) fn outline_layer(lines: Vec<Vec<LatLon>>) -> Option<Layer> {
    if lines.is_empty() {
        return None;
    }
    let parts = lines.into_iter().map(Geometry::Line).collect();
    let layer = Layer::features("outline", [Feature { parts, ..Feature::default() }]);
    Some(layer.with_color(OUTLINE_COLOR))
}

#[derive(Clone, Debug)]
pub(crate) enum FoundAction {
    /// A background task has traced the lines around this place.
    Traced(Box<Location>, Vec<Vec<LatLon>>),
}

#[derive(Default)]
pub(crate) struct Found {
    /// The latest comes last.
    places: Vec<FoundPlace>,
    shows_card: bool,
    /// The place whose outline is shown or is being traced.
    outlined: Option<Location>,
    outline: ToolLayer,
}

impl Found {
    /// The found place that the map's mark is on.
    pub fn place(&self, map: &MapState) -> Option<&FoundPlace> {
        let place = self.places.iter().rfind(|place| Some(place.location.position) == map.mark)?;
        place.location.name.is_some().then_some(place)
    }

    pub(super) fn shows_card(&self) -> bool {
        self.shows_card
    }

    pub(super) fn add(&mut self, place: FoundPlace, shows_card: bool) {
        if self.places.len() == MAX_PLACES {
            self.places.remove(0);
        }
        self.places.push(place);
        self.shows_card = shows_card;
    }

    pub(super) fn dismiss_card(&mut self) {
        self.shows_card = false;
    }

    pub(super) fn update(&mut self, action: FoundAction, map: &mut MapState) {
        let FoundAction::Traced(place, lines) = action;
        if self.outlined.as_ref() == Some(&place) {
            self.outline.set(outline_layer(lines), map.layers_mut());
        }
    }

    /// Makes the label and the outline follow the mark.
    pub(super) fn settle(&mut self, map: &mut MapState) -> Requests<FoundAction> {
        let place = self.place(map);
        map.mark_name = place.and_then(FoundPlace::short_name).map(String::from);
        let location = place.map(|place| &place.location);
        let area = location.filter(|place| matches!(place.kind, Kind::Country | Kind::State));
        if area == self.outlined.as_ref() {
            return Vec::new();
        }
        self.outlined = area.cloned();
        self.outline.set(None, map.layers_mut());
        let Some(area) = self.outlined.clone() else { return Vec::new() };
        vec![Request::run(move || {
            let lines = places::outline(&area);
            Ok(FoundAction::Traced(area.into(), lines))
        })]
    }
}
