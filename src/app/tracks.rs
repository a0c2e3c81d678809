//! The track whose figures and profile lie under the map, and the pointer's place along it.

use super::layout::Dock;
use super::pointer::Pointed;
use super::request::{Destination, FeatureAt, Request, Requests, Rest, notify};
use crate::features::{Feature, Profile, Station};
use crate::layers::{Layer, Stack};
use crate::widget::MapState;

/// A pointer within this many rows of the track is on it.
const REACH: f64 = 2.0;
/// Of a key, from one end to the other.
const STEPS: f64 = 50.0;

#[derive(Clone, Debug)]
pub(crate) enum TrackAction {
    Toggle,
    /// At this share of its length.
    PointAt(f64),
    Step(f64),
}

pub(crate) struct Track<'a> {
    pub layer: &'a Layer,
    pub feature: &'a Feature,
    pub profile: &'a Profile,
}

#[derive(Default)]
pub(crate) struct Tracks {
    chosen: Option<FeatureAt>,
    is_hidden: bool,
    /// Where the profile has put the pointer. A track may pass that spot more than once.
    held: Option<Station>,
}

impl Tracks {
    /// The one that was last chosen, or else the first of the uppermost layer.
    pub fn shown<'a>(&self, stack: &'a Stack) -> Option<Track<'a>> {
        let firsts = stack
            .shown_sets()
            .rev()
            .filter_map(|(layer, set)| Some(FeatureAt { layer, index: *set.tracks().first()? }));
        self.chosen
            .into_iter()
            .chain(firsts)
            .find_map(|at| track_at(at, stack))
            .filter(|_| !self.is_hidden)
    }

    pub fn dock(&self, stack: &Stack) -> Dock {
        self.shown(stack).map_or(Dock::Nothing, |track| Dock::Track {
            has_heights: track.profile.heights.is_some(),
        })
    }

    /// `None` unless the pointer is on the track.
    pub fn station(&self, map: &MapState, pointed: &Pointed) -> Option<Station> {
        let profile = self.shown(map.layers())?.profile;
        let reach_m = REACH * map.cell_size().height() * map.camera().metres_per_pixel();
        let held = self.held.filter(|held| pointed.mark == Some(held.fix.position));
        held.or_else(|| profile.nearest(pointed.place()?, reach_m))
    }

    pub(super) fn choose(&mut self, feature: FeatureAt, stack: &Stack) {
        if track_at(feature, stack).is_some() {
            (self.chosen, self.held) = (Some(feature), None);
        }
    }

    /// `station` is where the pointer is now.
    pub(super) fn update(
        &mut self,
        action: TrackAction,
        station: Option<Station>,
        map: &mut MapState,
    ) -> Requests<TrackAction> {
        let was_hidden = std::mem::take(&mut self.is_hidden);
        let Some(Track { profile, .. }) = self.shown(map.layers()) else {
            return notify("no track is shown; o lists the layers and adds one");
        };
        let metres = match (&action, station.or(self.held)) {
            (TrackAction::Toggle, _) => {
                self.is_hidden = !was_hidden;
                return Vec::new();
            }
            (TrackAction::PointAt(share), _) => share * profile.length_m(),
            (TrackAction::Step(steps), Some(from)) => {
                from.metres + steps * profile.length_m() / STEPS
            }
            (TrackAction::Step(steps), None) => -steps * profile.length_m(),
        };
        let position = self.held.insert(profile.at(metres)).fix.position;
        if matches!(action, TrackAction::Step(_)) && map.cell_of(position).is_none() {
            return vec![Request::GoTo(Destination::Point(position))];
        }
        map.mark = Some(position);
        vec![Request::RestPointer(Rest::OnMark)]
    }
}

fn track_at(at: FeatureAt, stack: &Stack) -> Option<Track<'_>> {
    let layer = stack.get(at.layer).filter(|layer| layer.is_shown())?;
    let (feature, profile) =
        layer.feature_set().filter(|set| set.shows(at.index))?.track(at.index)?;
    Some(Track { layer, feature, profile })
}
